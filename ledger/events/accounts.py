"""A closing's accounts (勘定科目), as funds publish them."""

from ledger.events.parts import Stated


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

    benefits_paid: int | None = None
    transfers_out: int | None = None
    management_fees: int | None = None
    administration_fees: int | None = None
    investment_loss: int | None = None
    special_costs: int | None = None
    transfer_to_expenses: int | None = None

    # The ledger calculates these two. Stated, they are checked.
    reserve_increase: int | None = None
    reserve_decrease: int | None = None
