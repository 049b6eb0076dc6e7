"""The preview, and the confirmation that follows it.

The preview carries the input and the plans' hashes in hidden fields, so any server process can take the
confirmation, and one whose books have moved since is refused.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import urlencode

from fastapi.responses import Response
from starlette.datastructures import FormData

from ledger.core.findings import Finding, UsageError
from ledger.core.glossary import label
from ledger.core.text import Text
from ledger.events.fiscal import STATED_TYPES
from ledger.events.memoranda import MEMORANDUM_TYPES
from ledger.plan.books import HEADLINE, HEADLINE_OF
from nenkin.api import Events
from nenkin.files.parsing import arguments
from nenkin.files.source import Source
from nenkin.services.receipts import PlanReceipt, Receipt
from nenkin.views import previews
from nenkin.views.books import as_closed
from nenkin.views.tables import AMOUNT, ITEM, SEVERITY, Table
from nenkin.web.answers import answers_to
from nenkin.web.visit import Visit, chosen_file, see_other

NOT_TICKED = UsageError(
    "not_ticked",
    Text(
        "Nothing was recorded. To record figures that do not agree, tick the box above the button.",
        "まだ記録していません。合わない数値のまま記録するには、ボタンの上の欄に印を付けてください。",
    ),
)
_FILE = "file"


@dataclass(frozen=True, slots=True)
class Way:
    """To the answer of a finding. `back`: into the form, with the input. With no address it is only said."""

    words: Text
    address: str | None = None
    back: bool = False


def lacks_tick(visit: Visit, posted: FormData) -> bool:
    return "ticks" in visit.request.query_params and not posted.get("tick")


def effect_of(visit: Visit, receipt: Receipt, typed_as: str | None = None) -> dict[str, Any]:
    """For `effect.html`. `typed_as` is the type of the form that the page can go back to."""
    return {
        "preview": previews.preview(receipt),
        "words": previews,
        "severity": SEVERITY,
        "ways": partial(_ways, visit, typed_as),
        "expect": json.dumps({each.plan: each.previous_hash for each in receipt.plans}),
    }


def _ways(visit: Visit, typed_as: str | None, plan: PlanReceipt, finding: Finding) -> Iterator[Way]:
    is_new, exists = finding.seq in plan.added, plan.seq > len(plan.added)
    fields = STATED_TYPES[typed_as].model_fields if typed_as and typed_as != _FILE else {}
    for answer in answers_to(finding):
        is_here = bool(answer.asks) and answer.asks[0].partition(".")[0] in fields
        is_own = is_new and (not answer.path or (is_here and typed_as == "opening"))
        if is_own and typed_as and (is_here or not answer.is_missing):
            yield Way(answer.words, "?" + urlencode({"ask": ",".join(answer.asks)}), back=True)
        elif is_new and not (answer.writes and (answer.path or answer.is_missing)):
            continue  # that page has the books without this event, and an approver has no form
        elif is_new and not (exists and answer.is_missing and (answer.path or fields)):
            yield Way(
                Text(
                    "Once recorded, from the overview: {w}",
                    "記録した後、概要から「{w}」へ進めます。",
                    w=answer.words,
                )
            )
        elif visit.may_write or not answer.writes:
            seq = plan.seq - len(plan.added) if is_new else finding.seq
            yield Way(answer.words, answer.address(visit.url, plan.plan, seq))


def preview_or_record(
    visit: Visit,
    plan: str | None,
    title: Text,
    events: Events,
    posted: FormData,
    carried: dict[str, str],
    entered: Table | None = None,
    type: str | None = None,
) -> Response:
    """`type` is that of a form's one event."""
    unticked = posted.get("action") == "confirm" and lacks_tick(visit, posted)
    if posted.get("action") == "confirm" and not unticked:
        kept = (
            events if isinstance(events, Source) and posted.get("keep") else chosen_file(posted, "evidence")
        )
        receipt = visit.ledger.record(events, expect=expected(posted), evidence=kept)
        if receipt.submission:
            return see_other(visit.url("submissions", receipt.submission, as_of=None, known_at=None))
        # A double click adds nothing either, but finds its own events still the latest.
        if receipt.added or any(each.seq - bool(kept) in each.repeated for each in receipt.plans):
            first = receipt.plans[0]
            path = () if len(receipt.plans) > 1 or first.as_of is None else ("plans", first.plan)
            page = ("assurance",) if path and type in MEMORANDUM_TYPES else ()
            return see_other(visit.url(*path, *page, recorded=first.seq, as_of=None, known_at=None))
    receipt = visit.ledger.record(events, dry_run=True)
    effect = effect_of(visit, receipt, type or _FILE)
    return visit.page(
        "preview.html",
        Text("Check: {t}", "確認: {t}", t=title),
        plan=plan,
        status=400 if unticked else 200,
        error=NOT_TICKED if unticked else None,
        receipt=receipt,
        tables=to_be_sealed(visit, plan, carried) if type == "sign_off" and plan else [],
        entered=entered,
        carried=carried | {"expect": effect["expect"]},
        **effect,
    )


def to_be_sealed(visit: Visit, plan: str, typed: Mapping[str, Any]) -> list[Table]:
    """The signer, and the approver, see the figures that the sign-off will be held to."""
    year, end = arguments.year(typed.get("fiscal_year")), arguments.day(typed.get("year_end"))
    closed = [
        each
        for each in visit.ledger.history(plan).years
        if each.fiscal_year == year and end in (None, each.date)
    ]
    title = Text("The figures being signed off, at {day}", "確認する決算の数値（{day}）", day=closed[0].date)
    rows = [(label(name), as_closed(closed[0], name)) for name in HEADLINE + HEADLINE_OF["closing"]]
    return [Table(title, (ITEM, AMOUNT), [*rows])]


def expected(posted: FormData) -> dict[str, str]:
    try:
        return dict(json.loads(str(posted.get("expect"))))
    except (ValueError, TypeError, RecursionError):
        raise UsageError("no_preview", Text("Preview it first.", "先に内容を確認してください。")) from None
