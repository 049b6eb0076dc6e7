"""A plan's events by date, with their amounts, and filters."""

from collections import Counter
from collections.abc import Callable, Mapping

from fastapi import APIRouter
from fastapi.responses import Response

from ledger.core.glossary import choice_label, label
from ledger.core.text import Text
from nenkin.files.parsing import arguments
from nenkin.files.source import folded
from nenkin.views.events import recorders, remarks
from nenkin.views.tables import IN_UNITS, Cell, Table, Value
from nenkin.web.visit import Reader
from projections.log import LoggedEvent

router = APIRouter(include_in_schema=False)


def _is_amendment(event: LoggedEvent) -> bool:
    return bool(event.ended_by) or "corrects" in event.event or "voids" in event.event


STANDINGS: dict[str, tuple[Text, Callable[[LoggedEvent], bool]]] = {
    "in_force": (Text("In force", "有効な記録"), lambda event: not event.ended_by and event.type != "void"),
    "amended": (Text("Corrections and voids", "訂正・取消"), _is_amendment),
    "backdated": (Text("Backdated", "遡及記録"), lambda event: event.backdated),
    "exception": (Text("With an exception", "例外のある記録"), lambda event: "exceptions" in event.event),
}


@router.get("/plans/{plan}/events")
def timeline(visit: Reader, plan: str, type: str = "", standing: str = "", words: str = "") -> Response:
    point, wanted = visit.when, folded(words).casefold()
    log = visit.ledger.log(plan, known_at=point["known_at"])
    until = visit.ledger.show(plan, **point).as_of if point["fy"] else arguments.day(point["as_of"])
    amounts = visit.ledger.event_amounts(plan, known_at=log.seq)
    events = [
        event
        for event in log.events
        if type in ("", event.type)
        and (standing not in STANDINGS or STANDINGS[standing][1](event))
        and wanted in _searched(event)
    ]
    documents = visit.ledger.assurance(plan, known_at=log.seq).documents
    return visit.page(
        "timeline.html",
        Text("Events", "記録"),
        plan=log.plan,
        log=log,
        events=sorted(events, key=lambda event: (event.date, event.seq), reverse=True),
        until=until,
        amounts={event.seq: _named(amounts[event.seq]) for event in events},
        units=Table(None, notes=[IN_UNITS]),
        types=[
            (n, choice_label("type", n), count) for n, count in Counter(e.type for e in log.events).items()
        ],
        standings=[(name, title, sum(map(fits, log.events))) for name, (title, fits) in STANDINGS.items()],
        chosen={"type": type, "standing": standing, "words": words},
        remarks=remarks,
        recorders=recorders,
        documents=Counter(each.supports for each in documents if each.status == "kept"),
        choice_label=choice_label,
    )


def _searched(event: LoggedEvent) -> str:
    said = choice_label("type", event.type), remarks(event), recorders(event)
    texts = [text.render(language) for text in said for language in ("ja", "en")]
    return folded(" ".join([*texts, event.source_name or ""])).casefold()


def _named(amounts: Mapping[str, int]) -> list[tuple[Text, Cell]]:
    def name_of(name: str, yen: int) -> Text:
        if name == "separate_reserve":
            return Text("別途積立金 after it", "処分後の別途積立金")
        return label("deficit" if name == "surplus" and yen < 0 else name)

    return [
        (name_of(name, yen), Value("surplus", abs(yen) if name == "surplus" else yen))
        for name, yen in amounts.items()
    ]
