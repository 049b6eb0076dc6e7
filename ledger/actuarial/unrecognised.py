"""未認識額: the part of recent benefit improvements that the 最低積立基準額 may leave out (規則54条2項)."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from ledger.actuarial.basis import Improvement
from ledger.core.quantity import ZERO, Quantity, larger, rounded, total
from ledger.core.text import Text
from ledger.core.worksheet import Sheet
from ledger.rules.calendar import DAY
from ledger.rules.law import Law

STANDARD = "実務基準 第4節2(2)③イ"


def years_since(effective: date, day: date) -> int:
    """Reading: both days count, so 1 April to the next 31 March is one whole year."""
    after = day + DAY
    return after.year - effective.year - ((after.month, after.day) < (effective.month, effective.day))


def unrecognised(improvements: Iterable[Improvement], rate: Decimal, law: Law, day: date) -> Sheet:
    sheet = Sheet("unrecognised")
    period = law.line(sheet, "improvement_years", day)
    duration = law.line(sheet, "liability_duration", day)
    today = sheet.given("discontinuance_rate", rate)
    parts: list[Quantity] = []
    for improvement in improvements:
        caption = Text("{day}", "{day}", day=improvement.day)
        amount = sheet.given("improvement_amount", improvement.amount, caption=caption)
        years = sheet.given(
            "years_since_improvement", years_since(improvement.day, day), caption=caption, mark="reading"
        )
        left = amount * larger(period - years, 0) / period
        if improvement.rate is not None:
            then = sheet.given("discontinuance_rate", improvement.rate, caption=caption)
            left = left * ((1 + then) / (1 + today)) ** duration
        parts.append(sheet.derive("unrecognised_amount", left, STANDARD, caption=caption))
    sheet.derive("unrecognised_amount", rounded(total(*parts or [ZERO])), STANDARD)
    return sheet
