"""Events: a list of them, and all that one states."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from ledger.core.glossary import TERMS, Kind, choice_label, label
from ledger.core.text import Text, joined, verbatim
from nenkin.views.tables import (
    AMOUNT,
    DATE,
    ITEM,
    SEQ,
    Cell,
    Seq,
    Table,
    Value,
    written,
)
from projections.log import Log, LoggedEvent

_UNIT = Text("Unit of the source (amounts here are in yen)", "入力時の単位（この表の金額は円）")


def standing(event: LoggedEvent) -> Text:
    stated, parts = event.event, []
    if "corrects" in stated:
        parts.append(Text("corrects #{n}", "#{n}の訂正", n=stated["corrects"]))
    if "voids" in stated:
        parts.append(Text("voids #{n}", "#{n}の取消", n=stated["voids"]))
    if event.backdated:
        parts.append(Text("backdated", "遡及記録"))
    if event.status == "corrected":
        parts.append(Text("corrected by #{n}", "#{n}で訂正済み", n=event.ended_by))
    if event.status == "voided":
        parts.append(Text("voided by #{n}", "#{n}で取消済み", n=event.ended_by))
    return joined(parts)


def remarks(event: LoggedEvent) -> Text:
    words = (event.event.get(name) for name in ("correction_reason", "reason", "note"))
    parts = [standing(event), *(verbatim(word) for word in words if word)]
    return joined((part for part in parts if str(part)), "; ", "／")


def events_table(title: Text, events: Iterable[LoggedEvent]) -> Table:
    columns = (
        SEQ,
        DATE,
        Text("Event", "種別"),
        Text("Recorded", "記録日時・記録者・ファイル"),
        Text("Remarks", "摘要"),
    )
    table = Table(title, columns, key="events")
    for event in events:
        origin = f"{written(event.recorded_at, 'en')}\n{event.recorded_by} {event.source_name or ''}".strip()
        table.rows.append(
            (Seq(event.seq), event.date, choice_label("type", event.type), origin, remarks(event))
        )
    return table


def log_tables(log: Log) -> list[Table]:
    table = events_table(Text("Events of {plan}", "{plan}の記録", plan=log.plan), log.events)
    table.notes.append(
        Text(
            "Seq {seq}, head hash {hash}",
            "連番{seq}、末尾のハッシュ値 {hash}",
            seq=log.seq,
            hash=log.head_hash,
        )
    )
    return [table]


def event_title(event: LoggedEvent) -> Text:
    return Text(
        "Seq {seq}: {type}", "連番{seq}: {type}", seq=event.seq, type=choice_label("type", event.type)
    )


def stated_table(event: LoggedEvent) -> Table:
    """Everything that one event states, and where it came from."""
    table = Table(event_title(event), (ITEM, AMOUNT), list(_stated_rows(event.event, [])), key="stated")
    table.notes += [standing(event)] if str(standing(event)) else []
    table.notes.append(
        Text(
            "Recorded {at} by {by}",
            "{at} に {by} が記録",
            at=written(event.recorded_at, "en"),
            by=event.recorded_by,
        )
    )
    if event.source_name:
        table.notes.append(
            Text(
                "File {n}, SHA-256 {h}",
                "ファイル {n}、SHA-256 {h}",
                n=event.source_name,
                h=event.source_sha256,
            )
        )
    table.notes.append(Text("Hash {h}", "ハッシュ値 {h}", h=event.hash))
    return table


def _stated_rows(stated: Mapping[str, Any], path: list[Text]) -> Iterator[Sequence[Cell]]:
    for name, value in stated.items():
        items = value if isinstance(value, list) else [value]
        for number, item in enumerate(items, 1):
            here = [
                *path,
                _UNIT if name == "unit" else label(name),
                *([verbatim(str(number))] if isinstance(value, list) else []),
            ]
            kind = TERMS[name].kind
            if isinstance(item, dict):
                yield from _stated_rows(item, here)
            elif kind in (Kind.TEXT, Kind.DATE, Kind.RATIO):  # a ratio as stated, not cut to two places
                yield joined(here, " / ", "／"), item
            else:
                figure = Decimal(item) if isinstance(item, str) and kind is not Kind.CHOICE else item
                yield joined(here, " / ", "／"), Value(name, figure)
