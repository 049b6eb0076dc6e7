"""What a plan owes, once the filings and payments that it recorded are counted.

A payment does not touch the books' own obligations, on which next year's figures rest.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from ledger.events.memoranda import LumpSumPayment, ReportFiling, ShortfallPayment
from ledger.plan.aggregate import Plan
from ledger.plan.books import Obligation
from ledger.plan.timeline import Timeline
from ledger.plan.years import closed_years, year_named

# By the type of a memorandum, the duty that it fulfils.
DUTY_OF = {
    "report_filing": "report",
    "shortfall_payment": "shortfall_payment",
    "lump_sum_payment": "lump_sum_payment",
}
# The codes under which a duty stays until it is recorded as done, and is late after its date.
FOLLOWED = {"report": "report_unfiled", "shortfall_payment": "shortfall_unpaid"}

Deed = ReportFiling | ShortfallPayment | LumpSumPayment


def obligations_of(plan: Plan, timeline: Timeline, until: date | None = None) -> tuple[Obligation, ...]:
    """`timeline` is the plan's, as far as the date asked for. What was done after `until` does not count."""
    books = timeline.books
    if books is None:
        return ()
    events = (entry.event for entry in plan.versions.in_force.values() if entry.event.type in DUTY_OF)
    deeds = [event for event in events if isinstance(event, Deed) and event.date <= (until or date.max)]
    if not deeds:
        return books.obligations
    done: dict[tuple[str, date | None], list[Deed]] = {}
    for deed in deeds:
        done.setdefault((DUTY_OF[deed.type], subject_of(plan.timeline, deed)), []).append(deed)
    begun = min(deed.date for deed in deeds)
    found, counted = [], Counter[tuple[str, date | None]]()
    for owed in (*_lapsed(timeline), *books.obligations):
        # Nothing is asked about the time before the plan began to record these.
        earlier = (
            about
            for code, about in done
            if code == owed.code and about and owed.about and about <= owed.about
        )
        if owed.code in DUTY_OF.values() and ((owed.due or date.min) >= begun or any(earlier)):
            duty = owed.code, owed.about
            found += _remainder(owed, done.get(duty, []), counted[duty])
            counted[duty] += owed.amount or 0
        elif owed in books.obligations:
            found.append(owed)
    return tuple(found)


def subject_of(timeline: Timeline, deed: Deed) -> date | None:
    """The `about` of the duty that it fulfils. A plan's first years may pay for a shortfall from before its opening."""
    if isinstance(deed, LumpSumPayment):
        return deed.settles
    closed = year_named(timeline, deed)
    if closed or isinstance(deed, ReportFiling) or timeline.books is None:
        return closed
    years = timeline.books.years
    earlier = (years.before(min(closed_years(timeline)), count) for count in (1, 2))
    return next((end for end in earlier if years.name(end) == deed.fiscal_year), None)


def _lapsed(timeline: Timeline) -> list[Obligation]:
    """Those that a later closing dropped, because their date had passed."""
    steps = (timeline.steps[index] for index in closed_years(timeline).values())
    return [
        owed
        for step in steps
        for owed in step.before.obligations
        if owed.code in FOLLOWED and owed not in step.after.obligations
    ]


def _remainder(owed: Obligation, done: Sequence[Deed], ahead: int) -> list[Obligation]:
    """`ahead` is owed for other events of the same day, to which payments go first."""
    followed = owed._replace(code=FOLLOWED.get(owed.code, owed.code))
    if owed.amount is None:
        return [] if done else [followed]
    paid = sum(deed.amount for deed in done if not isinstance(deed, ReportFiling))
    rest = owed.amount - max(paid - ahead, 0)
    # An amount stated in 千円 is only that exact.
    slack = sum(deed.unit_size - 1 for deed in done)
    return [followed._replace(amount=rest)] if rest > slack else []
