"""A year's 貸借対照表 and 損益計算書, with last year beside them, and their reconciliation."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from ledger.events.fiscal import Closing, Recalculation, ReserveDrawdown, ReserveTopUp
from ledger.plan.accounts import account_facts, with_last_year
from ledger.plan.evolve import Step
from ledger.rules import statements as rules
from ledger.rules.calendar import fiscal_year
from ledger.rules.findings import Finding
from ledger.rules.quantity import ZERO, Quantity, larger
from ledger.rules.statements import ASSETS, COSTS, INCOME, LIABILITIES
from ledger.rules.worksheet import Facts, Sheet
from projections.balance_sheet import Statement, balance_sheet, two_sided
from projections.explanation import Worksheet, worksheet
from projections.viewpoint import Report, Viewpoint, year_ends

_RECONCILIATIONS = ("net_assets_by_accounts", "net_assets_rolled_forward", "transfer_limit")
_FINDINGS = (
    "accounts_differ",
    "income_differs",
    "transfer_unchecked",
    "opening_unbalanced",
    "reserve_as_reported",
)


@dataclass(frozen=True, slots=True)
class Statements(Report):
    """Of the latest year closed, before its 剰余金処分. An opening has no income statement."""

    fiscal_year: int
    year_end: date
    balance_sheet: Statement
    previous_balance_sheet: Statement | None
    income_statement: Statement | None
    previous_income_statement: Statement | None
    worksheets: tuple[Worksheet, ...]
    findings: tuple[Finding, ...]


def statements(view: Viewpoint) -> Statements:
    steps, marks = view.timeline.steps, list(year_ends(view.timeline).values())[-3:]
    years = [steps[first : last + 1] for first, last in pairwise(marks)]
    incomes = [_income_statement(year) for year in years]
    closed = steps[marks[-1]]
    sheets = [sheet for sheet in closed.sheets if sheet.key in _RECONCILIATIONS] + [
        sheet for _, sheet in incomes[-1:]
    ]
    return Statements(
        *view.stamp(),
        fiscal_year(closed.after.year_end),
        closed.after.year_end,
        _balance_sheet(closed),
        _balance_sheet(steps[marks[-2]]) if years else None,
        incomes[-1][0] if incomes else None,
        incomes[0][0] if len(incomes) > 1 else None,
        tuple(worksheet(sheet, closed.entry.seq) for sheet in sheets),
        (*view.caveats, *(finding for finding in closed.findings if finding.code in _FINDINGS)),
    )


def _facts(step: Step) -> Facts:
    event = step.entry.event
    accounts = account_facts(event.accounts if isinstance(event, Closing) else None, step.entry.seq)
    return with_last_year(Facts(step.after.facts, **accounts), step.before)


def _balance_sheet(step: Step) -> Statement:
    facts = _facts(step)
    if not facts["fixed_assets"].known:
        return balance_sheet(facts)
    assets = {name: facts[name] for name in ASSETS}
    assets["unexplained"] = rules.net_assets_by_accounts(facts)["unexplained"]
    return balance_sheet(facts, assets, {name: facts[name] for name in LIABILITIES})


def _income_statement(year: Sequence[Step]) -> tuple[Statement, Sheet]:
    """`year` runs from last year's closing to this year's."""
    facts = Facts(_facts(year[-1]), **_movements(year))
    by_accounts = facts["benefits_paid"].known
    sheet = rules.surplus_by_income(facts, by_accounts=by_accounts)
    debits, credits = (
        {name: facts[name] for name in side} if by_accounts else {} for side in (COSTS, INCOME)
    )

    def split(amount: Quantity, credit: str, debit: str) -> None:
        credits[credit], debits[debit] = larger(amount, 0), larger(0 - amount, 0)

    if not by_accounts:
        split(sheet["net_assets_change"], "net_assets_increase", "net_assets_decrease")
    split(0 - sheet["reserve_change"], "reserve_decrease", "reserve_increase")
    split(0 - facts["successor_reserve_change"], "successor_reserve_decrease", "successor_reserve_increase")
    debits |= {name: facts[name] for name in ("reserve_top_up", "deficit_cleared")}
    credits |= {name: facts[name] for name in ("reserve_drawdown", "opening_difference")}
    credits["unexplained"] = sheet["unexplained"].otherwise(0)
    split(0 - facts["surplus"], "deficit", "surplus")
    return two_sided(debits, credits), sheet


def _movements(year: Sequence[Step]) -> Facts:
    """Added up from the year's events, so that the income statement does not lean on the balance sheet."""
    drawn = added = cleared = ZERO
    for step in year[1:-1]:
        event, before, after = step.entry.event, step.before.facts, step.after.facts
        if isinstance(event, ReserveDrawdown):
            drawn = drawn + event.amount
        elif isinstance(event, ReserveTopUp):
            added = added + event.amount
        elif isinstance(event, Recalculation):
            drawn = drawn + before["separate_reserve"] - after["retained_reserve"]
            added, cleared = added + after["reserve_top_up"], cleared + before["carried_deficit"]
    first, last = year[0].after.facts, year[-1].after.facts
    moved = {
        "reserve_drawdown": drawn,
        "reserve_top_up": added,
        "deficit_cleared": cleared,
        "successor_reserve_change": last["successor_reserve"] - first["successor_reserve"],
        "opening_difference": ZERO if isinstance(year[0].entry.event, Closing) else first["surplus"],
    }
    return Facts({name: Quantity(amount.value) for name, amount in moved.items()})
