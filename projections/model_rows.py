"""A plan's rows in the read models."""

import unicodedata
from bisect import bisect_right
from collections.abc import Collection, Sequence
from datetime import date
from functools import lru_cache
from operator import itemgetter
from typing import Any

from ledger.core.findings import Finding
from ledger.core.glossary import plain
from ledger.events.fiscal import Recalculation
from ledger.plan.aggregate import Plan
from ledger.plan.books import HEADLINE, Books, Obligation
from ledger.plan.evolve import Step
from ledger.plan.memoranda.duties import obligations_of
from ledger.plan.memoranda.register import approval_required
from ledger.plan.memoranda.restated import year_findings
from ledger.plan.restatements import years_moved_by_errata
from ledger.plan.timeline import Timeline
from ledger.plan.years import closed_years
from projections.obligations import LAPSING

Row = dict[str, Any]

LATEST_YEAR = -1
RATIOS = ("going_concern_ratio", "discontinuance_ratio")
MARKS = ("restated", "restated_after_sign_off", "approval_required")

_NO_BOOKS: Row = {
    **dict.fromkeys(("name", "as_of", "valuation_date", "fiscal_year", "standard", *HEADLINE, *RATIOS)),
    "warnings": 0,
}
_NO_VERDICTS: Row = {"going_concern_failed": None, "discontinuance_failed": None}
_NO_RECALCULATION: Row = dict.fromkeys(("recalculation_base_date", *(f"recalculated_{n}" for n in HEADLINE)))

# Hiragana as katakana, and every dash as a hyphen. Spaces and middle dots are typed at whim, so they go.
_ALIKE = {
    **{code: code + 0x60 for code in range(0x3041, 0x3097)},
    **dict.fromkeys(map(ord, "‐‑‒–—―−ー"), ord("-")),
    **dict.fromkeys(map(ord, " \t\n\r・\u200b\ufeff\u0304\u3099\u309a")),
    ord("〜"): ord("~"),
}


@lru_cache(maxsize=256)
def search_key(text: str) -> str:
    """The same for 第１２３ and 第123, for ｷｷﾝ and キキン, and for upper and lower case."""
    return unicodedata.normalize("NFKC", text).casefold().translate(_ALIKE)


def project(plan: Plan) -> dict[str, list[Row]]:
    """By table name."""
    timeline, notes = plan.timeline, year_findings(plan)
    owed = obligations_of(plan, timeline)
    obligations = [
        {"plan": plan.id, "number": n, **o._asdict(), "about": _text(o.about), "due": _text(o.due)}
        for n, o in enumerate(owed, 1)
    ]
    return {
        "plans": [_latest(plan, timeline, notes)],
        "obligations": obligations,
        "plan_years": _years(plan, owed, notes),
    }


def summary_row(plan: Plan, timeline: Timeline, *, of_a_year: bool) -> Row:
    """A year's timeline ends at its closing, so its recalculation is looked for beyond that."""
    notes = year_findings(plan)
    closed = closed_years(timeline)
    year_end, whole = max(closed), plan.timeline if of_a_year else timeline
    at_closing = _books(timeline.steps[closed[year_end]], ())
    return (
        _latest(plan, timeline, notes)
        | {f"closed_{name}": at_closing[name] for name in (*HEADLINE, *RATIOS)}
        | _recalculated(whole.steps, list(closed_years(whole))).get(year_end, _NO_RECALCULATION)
        | _marks(_marked(plan, notes), [year_end] if of_a_year else closed)
        | {
            "approval_required": approval_required(plan.entries),
            "ended_on": _text(whole.steps[-1].after.ended),
        }
    )


def _latest(plan: Plan, timeline: Timeline, notes: dict[date, tuple[Finding, ...]]) -> Row:
    row = {"plan": plan.id, "seq": plan.seq, "head_hash": plan.head_hash}
    if timeline.books is None:
        return row | _NO_BOOKS
    return row | _books(timeline.steps[-1], notes.get(timeline.books.year_end, ()))


def _years(plan: Plan, owed: Sequence[Obligation], notes: dict[date, tuple[Finding, ...]]) -> list[Row]:
    """In the order of the table's key."""
    steps, books = plan.timeline.steps, plan.timeline.books
    name = books.terms.name if books else None
    next_end = next((o.about for o in owed if o.code == "closing"), None)
    shared = {
        "plan": plan.id,
        "approval_required": approval_required(plan.entries),
        "first_due": _text(min((o.due for o in owed if o.due and o.code not in LAPSING), default=None)),
        "ended_on": _text(books.ended if books else None),
        "next_year": books and next_end and books.years.name(next_end),
        "next_month": next_end and month_number(next_end),
    }
    starts = list(closed_years(plan.timeline).values()) if books else []
    years = [steps[index].after.fiscal_year for index in starts]
    recalculated = _recalculated(steps, [steps[index].after.year_end for index in starts])
    rows, marked = [], _marked(plan, notes)
    for n, index in enumerate(starts):
        closed = steps[index].after
        row = shared | _books(steps[index], notes.get(closed.year_end, ()))
        row |= recalculated.get(closed.year_end, _NO_RECALCULATION)
        row |= _verdicts(closed)
        row |= _marks(marked, [closed.year_end])
        row["year"], row["earlier"] = years[n], years[n + 1 :].count(years[n])
        row["search"] = _searched(plan.id, name, closed.terms.name)
        rows.append(row)
    latest = rows[-1] if rows else shared | _NO_BOOKS | _NO_VERDICTS | _NO_RECALCULATION
    marks = _marks(marked)
    latest = (
        latest | marks | {"year": LATEST_YEAR, "earlier": 0, "name": name, "search": _searched(plan.id, name)}
    )
    return [latest, *sorted(rows, key=itemgetter("year", "earlier"))]


def _books(step: Step, notes: Sequence[Finding]) -> Row:
    books = step.after
    return {
        **books.figures(HEADLINE),
        **{name: plain(books.figure(name)) for name in RATIOS},
        "name": books.terms.name,
        "as_of": step.entry.event.date.isoformat(),
        "valuation_date": books.valuation_date.isoformat(),
        "fiscal_year": books.fiscal_year,
        "standard": books.standard,
        "warnings": sum(finding.severity == "warning" for finding in (*books.findings, *notes)),
    }


def _verdicts(books: Books) -> Row:
    required, shortfall = books.facts["recalculation_required"], books.facts["funding_shortfall"]
    return {
        "going_concern_failed": bool(required.value) if required.known else None,
        "discontinuance_failed": bool(shortfall.positive) if shortfall.known else None,
    }


def _marked(plan: Plan, notes: dict[date, tuple[Finding, ...]]) -> dict[str, set[date]]:
    """The year-ends that carry each mark."""

    def noted(code: str) -> set[date]:
        return {end for end in notes if any(note.code == code for note in notes[end])}

    return {
        "restated": noted("year_restated") | years_moved_by_errata(plan),
        "restated_after_sign_off": noted("restated_after_sign_off"),
    }


def _marks(marked: dict[str, set[date]], among: Collection[date] | None = None) -> Row:
    return {mark: len(ends if among is None else ends.intersection(among)) for mark, ends in marked.items()}


def _recalculated(steps: Sequence[Step], year_ends: Sequence[date]) -> dict[date, Row]:
    """By year-end, the last recalculation whose base date is on or after it and before the next."""
    found = {}
    for step in steps:
        event = step.entry.event
        if type(event) is Recalculation and (
            n := bisect_right(year_ends, base := event.base_date or event.date)
        ):
            # Where a closing leaves it out, the books keep that closing's figures, which are not its own.
            is_apart = any(finding.code == "recalculation_not_reflected" for finding in step.findings)
            figures = {
                f"recalculated_{name}": None if is_apart else step.after.figure(name) for name in HEADLINE
            }
            found[year_ends[n - 1]] = {"recalculation_base_date": base.isoformat(), **figures}
    return found


@lru_cache(maxsize=16)
def _searched(*names: str | None) -> str:
    """A key holds no line break, so a search cannot match across two of them."""
    return "\n".join(dict.fromkeys(search_key(name) for name in names if name))


def month_number(day: date) -> int:
    return day.year * 12 + day.month


def _text(day: date | None) -> str | None:
    return day.isoformat() if day else None
