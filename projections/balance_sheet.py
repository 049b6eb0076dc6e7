"""The 貸借対照表 of the 年金経理."""

from collections.abc import Mapping
from dataclasses import dataclass

from ledger.core.quantity import Quantity, larger, total
from ledger.core.worksheet import Facts

Side = Mapping[str, Quantity]


@dataclass(frozen=True, slots=True)
class Statement:
    """Amounts by account name. Both sides add up to `total`."""

    debits: dict[str, int | None]
    credits: dict[str, int | None]
    total: int | None


def balance_sheet(facts: Facts, assets: Side | None = None, liabilities: Side | None = None) -> Statement:
    """The net assets stand as one line, unless their accounts are given."""
    if facts["residual_assets"].known:
        debits = {name: facts[name] for name in ("net_assets", "termination_contribution")}
        return two_sided(debits, {"residual_assets": facts["residual_assets"]})
    debits = {**(assets or {"net_assets": facts["net_assets"]}), "carried_deficit": facts["carried_deficit"]}
    debits["deficit"] = larger(0 - facts["surplus"], 0)
    credits = {
        **(liabilities or {}),
        **{name: facts[name] for name in ("reserve", "successor_reserve", "separate_reserve")},
    }
    credits["surplus"] = larger(facts["surplus"], 0)
    if (held := facts["awaiting_valuation"]).value:
        (credits if held.positive else debits)["awaiting_valuation"] = larger(held, 0 - held)
    return two_sided(debits, credits)


def two_sided(debits: Side, credits: Side) -> Statement:
    left, right = ({name: amount.yen for name, amount in side.items()} for side in (debits, credits))
    return Statement(left, right, total(*debits.values()).yen)
