"""Holding a closing's accounts against its net assets, last year's, and 規則111条."""

from ledger.core.findings import Check, Notice
from ledger.core.glossary import label
from ledger.core.quantity import ZERO, Quantity, larger, quantity
from ledger.core.worksheet import Facts, Sheet
from ledger.events.accounts import Accounts
from ledger.events.fiscal import Closing
from ledger.plan.books import Books
from ledger.plan.posting import Posting, said
from ledger.plan.published import rounding
from ledger.rules import statements
from ledger.rules.statements import ASSETS, COSTS, INCOME, LIABILITIES

_REPORT = "規則117条3項"


def account_facts(accounts: Accounts | None, seq: int) -> Facts:
    """Each statement's accounts, if the closing gives that statement at all."""
    stated, facts = accounts.headings() if accounts else {}, Facts()
    for names in ((*ASSETS, *LIABILITIES), (*INCOME, *COSTS)):
        # A transfer may be stated alone, to be checked against its limit.
        if any(name in stated for name in names if name != "transfer_to_expenses"):
            facts.update(
                {
                    name: Quantity(quantity(stated[name]).value, seq=seq) if name in stated else ZERO
                    for name in names
                }
            )
    return facts


def with_last_year(facts: Facts, before: Books, last: Facts | None = None) -> Facts:
    last = before.closed if last is None else last
    return facts.plus(
        previous_net_assets=last["net_assets"],
        previous_reserve=last["reserve"],
        previous_minimum_funding=last["minimum_funding"],
    )


def enter_cash_flow(post: Posting, event: Closing) -> None:
    if event.accounts and event.net_cash_flow is None:
        post.state(net_cash_flow=statements.net_cash_flow(account_facts(event.accounts, post.seq)).yen)


def reconcile_accounts(post: Posting, event: Closing) -> None:
    accounts = event.accounts
    if accounts is None:
        return
    facts = with_last_year(Facts(post.facts, **account_facts(accounts, post.seq)), post.before)
    balances = rounding.printed_lines(event, *ASSETS, *LIABILITIES)
    if facts["fixed_assets"].known:
        _reconcile(post, event, statements.net_assets_by_accounts(facts), BALANCES_DIFFER, balances + 1, 0)
    if facts["benefits_paid"].known:
        lines = max(balances, 1) + rounding.printed_lines(event, *INCOME, *COSTS)
        carried = post.before.rounding.get("net_assets", 0)
        _reconcile(post, event, statements.net_assets_rolled_forward(facts), INCOME_DIFFERS, lines, carried)
    stated = accounts.headings()
    _check_sub_accounts(post, event, accounts)
    _check_changes(post, event, stated, facts)
    _check_fund(post, event, stated)
    if transfer := stated.get("transfer_to_expenses"):
        _check_transfer(post, transfer, facts)


def _reconcile(post: Posting, event: Closing, sheet: Sheet, notice: Notice, lines: int, carried: int) -> None:
    gap = post.adopt(sheet)["unexplained"]
    agrees = abs(gap.yen or 0) <= rounding.reach(event, gap, lines) + carried
    if gap.known:
        post.checks.append(Check(sheet.key, sheet[sheet.key].yen, event.net_assets, agrees))
    if not agrees:
        post.warn(notice, theirs=said("surplus", sheet[sheet.key]), ours=said("surplus", event.net_assets))


def _check_sub_accounts(post: Posting, event: Closing, accounts: Accounts) -> None:
    """Less than the heading is no fault: a statement may show only some of them."""
    for name, amount in accounts.numbers().items() if accounts.sub_accounts else ():
        parts = accounts.parts(name)
        if sum(parts) - amount > len(parts) * rounding.step(event):
            post.warn(PARTS_DIFFER, term=label(name), parts=said(name, sum(parts)), whole=said(name, amount))


def _check_changes(post: Posting, event: Closing, stated: dict[str, int], facts: Facts) -> None:
    """The 損益計算書's lines that follow from this year's balances and last year's."""
    last, carried, step = post.before.closed, post.before.rounding, rounding.step(event)
    if isinstance(top_up := (event.reported or {}).get("reserve_top_up"), int):
        stated = {"reserve_top_up": top_up} | stated

    def check(
        ours: Quantity, plus: tuple[str, ...], minus: tuple[str, ...], room: int, notice: Notice
    ) -> None:
        if ours.yen is not None and not stated.keys().isdisjoint(plus + minus):
            theirs = sum(stated.get(name, 0) for name in plus) - sum(stated.get(name, 0) for name in minus)
            if abs(theirs - ours.yen) > room + step * rounding.printed_lines(event, *plus, *minus):
                post.warn(notice, theirs=said("surplus", theirs), ours=said("surplus", ours))

    own = rounding.allowed(post, event, "reserve")
    room = own + max(carried.get("reserve", 0), rounding.reach(event, post.derived.get("reserve", ZERO)))
    change = facts["reserve"] - facts["previous_reserve"]
    check(change, ("reserve_increase",), ("reserve_decrease",), room, RESERVE_CHANGE_DIFFERS)
    change = facts["successor_reserve"] - last["successor_reserve"]
    check(change, ("successor_reserve_increase",), ("successor_reserve_decrease",), step, SUCCESSOR_DIFFERS)
    appropriated = last["separate_reserve"] - last["carried_deficit"]
    appropriated += ZERO if post.before.year_inputs is None else last["surplus"]
    change = facts["separate_reserve"] - facts["carried_deficit"] - appropriated
    room = step + carried.get("balances", 0)
    check(change, ("reserve_top_up", "deficit_cleared"), ("reserve_drawdown",), room, MOVEMENTS_DIFFER)


def _check_fund(post: Posting, event: Closing, stated: dict[str, int]) -> None:
    """基本金 is printed on both sides, or net on one."""
    if "fund_surplus" not in stated and "fund_deficit" not in stated:
        return
    facts, room = post.facts, rounding.allowed(post, event, "surplus") + rounding.step(event)
    credit = (facts["separate_reserve"] + facts["successor_reserve"] + larger(facts["surplus"], 0)).yen
    debit = (facts["carried_deficit"] + larger(0 - facts["surplus"], 0)).yen
    if credit is None or debit is None:
        return
    for name, ours, other in (("fund_surplus", credit, debit), ("fund_deficit", debit, credit)):
        may_be_net = not (stated.get("fund_surplus") and stated.get("fund_deficit"))
        readings = (ours, max(ours - other, 0) if may_be_net else ours)
        if name in stated and all(abs(stated[name] - reading) > room for reading in readings):
            post.warn(FUND_DIFFERS, term=label(name), theirs=said(name, stated[name]), ours=said(name, ours))


def _check_transfer(post: Posting, amount: int, facts: Facts) -> None:
    name, article = "transfer_to_expenses", "規則111条1項"
    limit = post.adopt(statements.transfer_limit(facts))["transfer_limit"]
    revised = statements.transfer_limit(with_last_year(facts, post.before, post.before.footing))
    if quantity(amount).exceeds(limit) and not quantity(amount).exceeds(revised["transfer_limit"]):
        # Release 1 took the year-end as a recalculation had revised it, and let this pass.
        post.doubt(name, amount, None, limit, article)
    elif post.within(name, amount, None, limit, article, f"accounts.{name}") and not (
        limit.known and facts["previous_minimum_funding"].known
    ):
        post.warn(TRANSFER_UNCHECKED)


BALANCES_DIFFER = Notice(
    "accounts_differ",
    _REPORT,
    "The balance-sheet accounts give net assets (純資産額) of {theirs}, but the closing states {ours}.",
    "貸借対照表の科目から求めた純資産額は{theirs}ですが、決算の純資産額は{ours}です。",
)
INCOME_DIFFERS = Notice(
    "income_differs",
    _REPORT,
    "Last year's net assets with this year's income and costs give {theirs}, but the closing states {ours}.",
    "前年度末の純資産額に当年度の収益・費用を加減すると{theirs}ですが、決算の純資産額は{ours}です。",
)
PARTS_DIFFER = Notice(
    "sub_accounts_differ",
    None,
    "The sub-accounts of the {term} add up to {parts}, which is more than its {whole}.",
    "{term}の中分類の合計{parts}が、{term}の{whole}を超えています。",
)
RESERVE_CHANGE_DIFFERS = Notice(
    "reported_differs",
    _REPORT,
    "The accounts change the reserve (責任準備金) by {theirs}, but the ledger calculates {ours}.",
    "損益計算書の責任準備金の増減は{theirs}ですが、帳簿の計算では{ours}です。",
)
SUCCESSOR_DIFFERS = Notice(
    "reported_differs",
    _REPORT,
    "The accounts change the 承継事業所償却積立金 by {theirs}, but its balance moves by {ours}.",
    "損益計算書の承継事業所償却積立金の増減は{theirs}ですが、残高の増減は{ours}です。",
)
MOVEMENTS_DIFFER = Notice(
    "reported_differs",
    _REPORT,
    "別途積立金積増金 and 繰越不足金処理金, less 別途積立金取崩金, come to {theirs}, but the year's events give "
    "{ours}. Record the recalculation or drawdown that the statement shows, with its own date.",
    "損益計算書の別途積立金積増金・繰越不足金処理金から別途積立金取崩金を引くと{theirs}ですが、当年度の記録では"
    "{ours}です。決算書に表れている再計算や取崩しを、その日付で記録してください。",
)
FUND_DIFFERS = Notice(
    "reported_differs",
    _REPORT,
    "The {term} is reported as {theirs}, but the ledger calculates {ours}.",
    "{term}の報告値は{theirs}ですが、帳簿の計算では{ours}です。",
)
TRANSFER_UNCHECKED = Notice(
    "transfer_unchecked",
    "規則111条1項",
    "The transfer to the 業務経理 is not fully checked: last year's 純資産額, 責任準備金 or 最低積立基準額 is unknown.",
    "前年度末の純資産額・責任準備金・最低積立基準額のいずれかが不明のため、業務経理への繰入れの限度を確認しきれていません。",
)
