"""What each plan owes and by when: what `due` prints."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

from ledger.core.text import Text
from ledger.plan.books import Obligation
from projections.duty_wording import worded

Status = Literal["overdue", "open", "upcoming"]

# In the ordinary run of things: no exception until they are late.
ROUTINE = ("closing", "report", "report_unfiled", "periodic_recalculation")
# Nothing says whether these were done, so they drop out after their date and are never called late.
# Once a plan records filings or payments, the first two give way to `report_unfiled` and `shortfall_unpaid`.
LAPSING = ("report", "shortfall_payment", "ceiling_deduction")


@dataclass(frozen=True, slots=True)
class Due:
    """`due` is None where the law says "promptly" or the date is unknown."""

    plan: str
    code: str
    status: Status
    due: date | None
    about: date | None
    amount: int | None
    message: Text
    article: str


@dataclass(frozen=True, slots=True)
class Agenda:
    """`next_page` is the `after` that continues the list, if it was cut short."""

    as_of: date
    items: tuple[Due, ...]
    next_page: str | None = None


def owed_on(day: date, plan: str, obligations: Iterable[Obligation], *, routine: bool) -> Iterator[Due]:
    for owed in sorted(obligations, key=lambda o: (o.due or date.min, o.code)):
        late = owed.due is not None and owed.due < day
        is_routine = owed.code in ROUTINE and owed.due is not None
        if (late and owed.code in LAPSING) or (is_routine and not late and not routine):
            continue
        message, article = worded(owed)
        status: Status = "overdue" if late else "upcoming" if is_routine else "open"
        yield Due(plan, owed.code, status, owed.due, owed.about, owed.amount, message, article)
