"""他制度掛金相当額: what a member's DB cover counts for against the DC limit (令和3年厚生労働省令第150号)."""

from ledger.core.quantity import Quantity, rounded
from ledger.core.worksheet import Facts, Sheet

ORDINANCE = "令和3年省令150号"


def to_thousand_yen(monthly: Quantity) -> Quantity:
    """To the nearest 1,000 yen, with 500 going up."""
    return rounded(monthly, -3)


def by_contributions(facts: Facts) -> Sheet:
    """The simple method. What members pay themselves counts as nil (5条)."""
    sheet = Sheet("other_plan", facts)
    yearly: Quantity = sheet.given("annual_normal_contribution")
    if facts["member_contributions"].value:
        yearly = yearly - sheet.given("member_contributions", article=f"{ORDINANCE} 5条")
    return _rounded(sheet, yearly / sheet.given("members") / 12, "4条")


def by_present_values(facts: Facts) -> Sheet:
    """Both values are those of the group that the 財政方式 names."""
    sheet = Sheet("other_plan", facts)
    each = sheet.given("benefit_pv") / sheet.given("member_pv")
    return _rounded(
        sheet, each * sheet.given("payments_per_year", facts["payments_per_year"].otherwise(12)) / 12, "3条"
    )


def _rounded(sheet: Sheet, monthly: Quantity, article: str) -> Sheet:
    exact = sheet.derive("monthly_cost", monthly, f"{ORDINANCE} {article}")
    sheet.derive("other_plan_contribution", to_thousand_yen(exact), f"{ORDINANCE} 11条")
    return sheet
