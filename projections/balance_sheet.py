"""The 貸借対照表 of the 年金経理."""

from dataclasses import dataclass

from ledger.plan.books import Books
from ledger.rules.quantity import Quantity, larger, total


@dataclass(frozen=True, slots=True)
class BalanceSheet:
    """Amounts by account name. Both sides add up to `total`."""

    debits: dict[str, int | None]
    credits: dict[str, int | None]
    total: int | None


def balance_sheet(books: Books) -> BalanceSheet:
    facts = books.facts
    debits = {name: facts[name] for name in ("net_assets", "carried_deficit")}
    debits["deficit"] = larger(0 - facts["surplus"], 0)
    credits = {name: facts[name] for name in ("reserve", "successor_reserve", "separate_reserve")}
    credits["surplus"] = larger(facts["surplus"], 0)
    return BalanceSheet(_in_yen(debits), _in_yen(credits), total(*debits.values()).yen)


def _in_yen(side: dict[str, Quantity]) -> dict[str, int | None]:
    return {name: amount.yen for name, amount in side.items()}
