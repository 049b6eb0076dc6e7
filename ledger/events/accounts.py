"""A closing's accounts (勘定科目), as funds publish them."""

from typing import Literal

from ledger.events.parts import Stated

Heading = Literal[
    "current_assets",
    "fixed_assets",
    "net_assets",
    "special_contribution_pv",
    "fund_deficit",
    "carried_deficit",
    "deficit",
    "current_liabilities",
    "benefits_payable",
    "reserve",
    "actuarial_liability",
    "fund_surplus",
    "separate_reserve",
    "successor_reserve",
    "surplus",
    "benefits_paid",
    "transfers_out",
    "management_fees",
    "administration_fees",
    "consulting_fees",
    "investment_loss",
    "special_costs",
    "transfer_to_expenses",
    "reserve_increase",
    "deficit_cleared",
    "reserve_top_up",
    "successor_reserve_increase",
    "contribution_income",
    "transfers_in",
    "lump_sums_received",
    "investment_income",
    "special_income",
    "transfer_from_expenses",
    "reserve_decrease",
    "reserve_drawdown",
    "successor_reserve_decrease",
    "not_read",
]


class SubAccount(Stated):
    """A 中分類. For a name outside the chart, this is also the record of where its user placed it."""

    account_heading: Heading
    name: str
    account_amount: int


class Accounts(Stated):
    """If any account of a statement is given, those left out of it are zero."""

    current_assets: int | None = None
    fixed_assets: int | None = None
    current_liabilities: int | None = None
    benefits_payable: int | None = None

    contribution_income: int | None = None
    transfers_in: int | None = None
    lump_sums_received: int | None = None
    investment_income: int | None = None
    special_income: int | None = None
    transfer_from_expenses: int | None = None

    benefits_paid: int | None = None
    transfers_out: int | None = None
    management_fees: int | None = None
    administration_fees: int | None = None
    consulting_fees: int | None = None
    investment_loss: int | None = None
    special_costs: int | None = None
    transfer_to_expenses: int | None = None

    # The ledger calculates these. Stated, they are checked.
    reserve_increase: int | None = None
    reserve_decrease: int | None = None
    reserve_drawdown: int | None = None
    reserve_top_up: int | None = None
    deficit_cleared: int | None = None
    successor_reserve_increase: int | None = None
    successor_reserve_decrease: int | None = None
    fund_surplus: int | None = None
    fund_deficit: int | None = None

    sub_accounts: tuple[SubAccount, ...] | None = None

    def parts(self, heading: str) -> list[int]:
        return [sub.account_amount for sub in self.sub_accounts or () if sub.account_heading == heading]

    def headings(self) -> dict[str, int]:
        """A heading that is not stated is the sum of its sub-accounts."""
        sums: dict[str, int] = {}
        for sub in self.sub_accounts or ():
            if sub.account_heading in Accounts.model_fields:
                sums[sub.account_heading] = sums.get(sub.account_heading, 0) + sub.account_amount
        return sums | {name: int(amount) for name, amount in self.numbers().items()}
