"""A year's 貸借対照表 and 損益計算書, with last year beside them, and their reconciliation."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from ledger.core.findings import Finding
from ledger.core.glossary import label, spoken
from ledger.core.quantity import ZERO, Operand, Quantity, larger, quantity, total
from ledger.core.text import Text, joined
from ledger.core.worksheet import Facts, Sheet
from ledger.events.fiscal import Closing
from ledger.plan.evolve import Step
from ledger.plan.reserve.accounts import account_facts, with_last_year
from ledger.plan.years import closed_years
from ledger.rules import statements as rules
from ledger.rules.chart import chart
from ledger.rules.statements import ASSETS, COSTS, INCOME, LIABILITIES
from projections.balance_sheet import Statement, balance_sheet, two_sided
from projections.explanation import Worksheet, worksheet
from projections.viewpoint import Report, Viewpoint

_RECONCILIATIONS = ("net_assets_by_accounts", "net_assets_rolled_forward", "transfer_limit")
_FINDINGS = (
    "accounts_differ",
    "income_differs",
    "sub_accounts_differ",
    "transfer_unchecked",
    "opening_unbalanced",
    "reserve_as_reported",
)
_MOVEMENTS = (
    "reserve_drawdown",
    "reserve_top_up",
    "deficit_cleared",
    "successor_reserve_change",
    "opening_difference",
    "reserves_transferred",
)

Movements = dict[str, dict[int, Quantity]]  # by account, then by seq
SubAccounts = dict[str, dict[str, int]]  # by heading, then by name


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
    sub_accounts: SubAccounts = field(default_factory=dict)
    previous_sub_accounts: SubAccounts = field(default_factory=dict)
    previous_fiscal_year: int | None = None
    previous_year_end: date | None = None
    # Of a plan that was terminated: its last day, and its balance sheet then.
    terminated: date | None = None
    final_balance_sheet: Statement | None = None


def statements(view: Viewpoint) -> Statements:
    steps, marks = view.timeline.steps, list(closed_years(view.timeline).values())[-3:]
    years = [steps[first : last + 1] for first, last in pairwise(marks)]
    incomes = [_income_statement(year) for year in years]
    closed, previous = steps[marks[-1]], steps[marks[-2]] if years else None
    is_terminated = view.books.facts["residual_assets"].known
    sheets = [sheet for sheet in closed.sheets if sheet.key in _RECONCILIATIONS] + [
        sheet for _, sheet in incomes[-1:]
    ]
    return Statements(
        *view.stamp(),
        closed.after.fiscal_year,
        closed.after.year_end,
        _balance_sheet(closed),
        _balance_sheet(previous) if previous else None,
        incomes[-1][0] if incomes else None,
        incomes[0][0] if len(incomes) > 1 else None,
        tuple(worksheet(sheet, closed.entry.seq) for sheet in sheets),
        (*view.caveats, *(finding for finding in closed.findings if finding.code in _FINDINGS)),
        _sub_accounts(closed),
        _sub_accounts(previous) if previous else {},
        previous.after.fiscal_year if previous else None,
        previous.after.year_end if previous else None,
        view.books.ended if is_terminated else None,
        balance_sheet(view.books.facts) if is_terminated else None,
    )


def _sub_accounts(step: Step) -> SubAccounts:
    event = step.entry.event
    stated = event.accounts.sub_accounts if isinstance(event, Closing) and event.accounts else None
    found: SubAccounts = {}
    for sub in stated or ():
        if sub.account_heading in chart():
            parts = found.setdefault(sub.account_heading, {})
            parts[sub.name] = parts.get(sub.name, 0) + sub.account_amount
    return found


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
    moved = _movements(year)
    facts = Facts(_facts(year[-1]), **{name: _added_up(amounts) for name, amounts in moved.items()})
    by_accounts = facts["benefits_paid"].known
    sheet = rules.surplus_by_income(facts, by_accounts=by_accounts)
    sheet.notes += [
        _parts(name, amounts)
        for name, amounts in moved.items()
        if len(amounts) > 1 and facts[name].value != 0
    ]
    debits, credits = (
        {name: facts[name] for name in side} if by_accounts else {} for side in (COSTS, INCOME)
    )

    def split(amount: Quantity, credit: str, debit: str) -> None:
        credits[credit], debits[debit] = larger(amount, 0), larger(0 - amount, 0)

    if not by_accounts:
        split(sheet["net_assets_change"], "net_assets_increase", "net_assets_decrease")
    split(0 - sheet["reserve_change"], "reserve_decrease", "reserve_increase")
    split(0 - facts["successor_reserve_change"], "successor_reserve_decrease", "successor_reserve_increase")
    split(0 - facts["reserves_transferred"], "reserves_handed_over", "reserves_received")
    debits |= {name: facts[name] for name in ("reserve_top_up", "deficit_cleared")}
    credits |= {name: facts[name] for name in ("reserve_drawdown", "opening_difference")}
    credits["unexplained"] = sheet["unexplained"].otherwise(0)
    split(0 - facts["surplus"], "deficit", "surplus")
    return two_sided(debits, credits), sheet


def _movements(year: Sequence[Step]) -> Movements:
    """Taken from the year's events, so that the income statement does not lean on the balance sheet."""
    found: Movements = {name: {} for name in _MOVEMENTS}

    def add(step: Step, **amounts: Operand) -> None:
        for name, amount in amounts.items():
            if quantity(amount).value != 0:
                found[name][step.entry.seq] = quantity(amount)

    if not isinstance(year[0].entry.event, Closing):
        add(year[0], opening_difference=year[0].after.facts["surplus"])
    for step in year[1:]:
        before, after = step.before.facts, step.after.facts
        add(step, successor_reserve_change=after["successor_reserve"] - before["successor_reserve"])
        add(step, **step.movements)
    return found


def _added_up(amounts: dict[int, Quantity]) -> Quantity:
    return Quantity(
        total(ZERO, *amounts.values()).value, seq=next(iter(amounts)) if len(amounts) == 1 else None
    )


def _parts(name: str, amounts: dict[int, Quantity]) -> Text:
    """A line cites one event at most, so this names those of a sum."""
    parts = (
        Text("{yen} from seq {seq}", "連番{seq}の{yen}", seq=seq, yen=spoken(name, amount.yen))
        for seq, amount in amounts.items()
    )
    return Text(
        "{what} adds up {parts}.",
        "{what}は、{parts}の合計です。",
        what=label(name),
        parts=joined(parts, ", ", "、"),
    )
