"""A 規約上掛金 held against the 数理上掛金 (実務基準 第3節2(2))."""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal

from ledger.actuarial.basis import Section
from ledger.actuarial.funding import Funding
from ledger.core.findings import Finding, Notice, Severity
from ledger.core.glossary import percent
from ledger.core.text import Text, verbatim, yen

# Reading: from one valuation to the next the 数理上掛金 drifts, and a smaller gap is no more than that.
FAR_BELOW = Decimal("0.9")
_RATE_STEP, _YEN_STEP = Decimal("0.001"), Decimal("1E1")


def least_lawful(section: Section, funding: Funding) -> Decimal:
    """The 数理上掛金, half up at the usual place or at a finer one that the plan's own figure has."""
    terms = section.contribution
    step = _YEN_STEP if terms.per_member else _RATE_STEP
    if terms.in_force and terms.in_force % step:
        step = Decimal(1).scaleb(int(terms.in_force.normalize().as_tuple().exponent))
    return Decimal(f"{funding.actuarial_rate or 0:.12g}").quantize(step, ROUND_HALF_UP)


def against_actuarial(section: Section, funding: Funding) -> Iterator[Finding]:
    stated, least = section.contribution.in_force, least_lawful(section, funding)
    if stated is not None and stated < least:

        def spoken(rate: Decimal) -> Text:
            return yen(int(rate)) if section.contribution.per_member else verbatim(percent(rate))

        message = STATED_BELOW.text(name=section.name, stated=spoken(stated), least=spoken(least))
        severity: Severity = "warning" if stated < least * FAR_BELOW else "info"
        yield Finding(STATED_BELOW.code, severity, message, STATED_BELOW.article)


def against_books(recorded: int, least: int) -> Iterator[Finding]:
    """Both are a year's 標準掛金."""
    if recorded < least * FAR_BELOW:
        message = RECORDED_BELOW.text(recorded=yen(recorded), least=yen(least))
        yield Finding(RECORDED_BELOW.code, "warning", message, RECORDED_BELOW.article)


STATED_BELOW = Notice(
    "contribution_below_actuarial",
    "実務基準 第3節2(2)",
    "{name}: the contribution in force (規約上掛金) is {stated}, below the actuarial one (数理上掛金) of {least}. "
    "A closing keeps it; a recalculation (財政再計算) may not, except by a negative 過去勤務債務.",
    "{name}: 規約上掛金{stated}が、数理上掛金{least}を下回っています。決算では規約上掛金を使いますが、"
    "財政再計算では、負の過去勤務債務を充てる場合を除き、これを下回る標準掛金にはできません。",
)
RECORDED_BELOW = Notice(
    "contribution_below_actuarial",
    "実務基準 第3節2(2)",
    "The books have a normal contribution of {recorded} a year. At the actuarial rate (数理上掛金) the census gives "
    "{least}. A recalculation (財政再計算) may not set it lower, except by a negative 過去勤務債務.",
    "帳簿の標準掛金は年{recorded}ですが、加入者データから求めた数理上掛金では年{least}です。"
    "財政再計算では、負の過去勤務債務を充てる場合を除き、数理上掛金を下回る標準掛金にはできません。",
)
