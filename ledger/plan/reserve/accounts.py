"""Holding a closing's accounts against its net assets, last year's, and 規則111条."""

from ledger.core.quantity import ZERO, Quantity, quantity
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet, rounded_terms
from ledger.events.accounts import Accounts
from ledger.events.fiscal import Closing
from ledger.plan.books import Books
from ledger.plan.posting import Posting, said
from ledger.plan.reserve.valuation import rounding_allowed
from ledger.rules import statements
from ledger.rules.statements import ASSETS, COSTS, INCOME, LIABILITIES


def account_facts(accounts: Accounts | None, seq: int) -> Facts:
    """Each statement's accounts, if the closing gives that statement at all."""
    stated, facts = accounts.numbers() if accounts else {}, Facts()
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


def with_last_year(facts: Facts, before: Books) -> Facts:
    last = before.closed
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
    if facts["fixed_assets"].known:
        message = Text(
            "The balance-sheet accounts give net assets (純資産額) of {theirs}, but the closing states {ours}.",
            "貸借対照表の科目から求めた純資産額は{theirs}ですが、決算の純資産額は{ours}です。",
            theirs=said("surplus", (sheet := statements.net_assets_by_accounts(facts))[sheet.key]),
            ours=said("surplus", event.net_assets),
        )
        _reconcile(post, event, sheet, "accounts_differ", message)
    if facts["benefits_paid"].known:
        message = Text(
            "Last year's net assets with this year's income and costs give {theirs}, but the closing states {ours}.",
            "前年度末の純資産額に当年度の収益・費用を加減すると{theirs}ですが、決算の純資産額は{ours}です。",
            theirs=said("surplus", (sheet := statements.net_assets_rolled_forward(facts))[sheet.key]),
            ours=said("surplus", event.net_assets),
        )
        _reconcile(post, event, sheet, "income_differs", message)
    _check_reserve_change(post, event, accounts, facts)
    if accounts.transfer_to_expenses:
        _check_transfer(post, accounts.transfer_to_expenses, facts)


def _reconcile(post: Posting, event: Closing, sheet: Sheet, code: str, message: Text) -> None:
    gap = post.adopt(sheet)["unexplained"]
    if abs(gap.yen or 0) > rounding_allowed(event, rounded_terms(gap)):
        post.warn(code, message, "規則117条3項")


def _check_reserve_change(post: Posting, event: Closing, accounts: Accounts, facts: Facts) -> None:
    ours = (facts["reserve"] - facts["previous_reserve"]).yen
    if ours is None or (accounts.reserve_increase is None and accounts.reserve_decrease is None):
        return
    theirs = (accounts.reserve_increase or 0) - (accounts.reserve_decrease or 0)
    if abs(theirs - ours) > rounding_allowed(event, 2 * rounded_terms(post.derived["reserve"])):
        message = Text(
            "The accounts change the reserve (責任準備金) by {theirs}, but the ledger calculates {ours}.",
            "損益計算書の責任準備金の増減は{theirs}ですが、帳簿の計算では{ours}です。",
            theirs=said("surplus", theirs),
            ours=said("surplus", ours),
        )
        post.warn("reported_differs", message, "規則117条3項")


def _check_transfer(post: Posting, amount: int, facts: Facts) -> None:
    limit = post.adopt(statements.transfer_limit(facts))["transfer_limit"]
    lawful = post.within(
        "transfer_to_expenses", amount, None, limit, "規則111条1項", "accounts.transfer_to_expenses"
    )
    if lawful and not (limit.known and facts["previous_minimum_funding"].known):
        message = Text(
            "The transfer to the 業務経理 is not fully checked: last year's 純資産額, 責任準備金 "
            "or 最低積立基準額 is unknown.",
            "前年度末の純資産額・責任準備金・最低積立基準額のいずれかが不明のため、業務経理への繰入れの限度を確認しきれていません。",
        )
        post.warn("transfer_unchecked", message, "規則111条1項")
