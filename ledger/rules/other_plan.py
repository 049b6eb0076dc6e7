"""他制度掛金相当額: what a member's DB cover counts for against the DC limit (令和3年厚生労働省令第150号)."""

from ledger.core.quantity import Quantity, rounded

ORDINANCE = "令和3年省令150号"


def to_thousand_yen(monthly: Quantity) -> Quantity:
    """To the nearest 1,000 yen, with 500 going up."""
    return rounded(monthly, -3)
