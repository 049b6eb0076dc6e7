"""What a plan owes, once the filings and payments that it recorded are counted.

A payment does not touch the books' own obligations, on which next year's figures rest.
"""

from collections.abc import Sequence
from datetime import date

from ledger.events.memoranda import ReportFiling, ShortfallPayment
from ledger.plan.aggregate import Plan
from ledger.plan.books import Obligation
from ledger.plan.memoranda.register import in_force
from ledger.plan.timeline import Timeline
from ledger.plan.years import year_ends
from ledger.rules.calendar import fiscal_year

# The codes under which a duty stays until it is recorded as done, and is late after its date.
FOLLOWED = {"report": "report_unfiled", "shortfall_payment": "shortfall_unpaid"}

_Done = Sequence[ReportFiling | ShortfallPayment]


def obligations_of(plan: Plan, timeline: Timeline, until: date | None = None) -> tuple[Obligation, ...]:
    """`timeline` is the plan's, as far as the date asked for. What was done after `until` does not count."""
    books, last = timeline.books, until or date.max
    if books is None:
        return ()
    done: dict[str, _Done] = {
        "report": [e for _, e in in_force(plan.versions, ReportFiling) if e.date <= last],
        "shortfall_payment": [e for _, e in in_force(plan.versions, ShortfallPayment) if e.date <= last],
    }
    if not any(done.values()):
        return books.obligations
    begun = min(event.date for events in done.values() for event in events)
    found = []
    for owed in (*_lapsed(timeline), *books.obligations):
        if owed.code in done and owed.about and _is_followed(owed, owed.about, done[owed.code], begun):
            found += _remainder(
                owed, [e for e in done[owed.code] if e.fiscal_year == fiscal_year(owed.about)]
            )
        elif owed in books.obligations:
            found.append(owed)
    return tuple(dict.fromkeys(found))


def _lapsed(timeline: Timeline) -> list[Obligation]:
    """Those that a later closing dropped, because their date had passed."""
    steps = (timeline.steps[index] for index in year_ends(timeline).values())
    return [
        owed
        for step in steps
        for owed in step.before.obligations
        if owed.code in FOLLOWED and owed not in step.after.obligations
    ]


def _is_followed(owed: Obligation, about: date, done: _Done, begun: date) -> bool:
    """Nothing is asked about the time before the plan began to record these."""
    return (owed.due or date.min) >= begun or any(e.fiscal_year <= fiscal_year(about) for e in done)


def _remainder(owed: Obligation, done: _Done) -> list[Obligation]:
    if owed.amount is None:
        return [] if done else [owed._replace(code=FOLLOWED[owed.code])]
    rest = owed.amount - sum(event.amount for event in done if isinstance(event, ShortfallPayment))
    # An amount stated in 千円 is only that exact.
    slack = sum(event.unit_size - 1 for event in done)
    return [owed._replace(code=FOLLOWED[owed.code], amount=rest)] if rest > slack else []
