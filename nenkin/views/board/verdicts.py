"""The two funding tests of a year, each with its threshold and its verdict."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from ledger.core.text import Text
from projections.history import Year

# `tolerated`: below 1.00, but within the 許容繰越不足金.
Outcome = Literal["passed", "tolerated", "failed", "unknown"]

MARKS: dict[Outcome, str] = {"passed": "○", "tolerated": "！", "failed": "×", "unknown": "－"}
WORDS: dict[Outcome, Text] = {
    "passed": Text("Passed", "満たしています"),
    "tolerated": Text("Short, but within the allowance", "不足は許容範囲内です"),
    "failed": Text("Failed", "抵触しています"),
    "unknown": Text("Not evaluated", "判定できません"),
}


@dataclass(frozen=True, slots=True)
class Verdict:
    """`against` names the figure that the net assets are divided by."""

    name: Text
    question: Text
    ratio_name: str
    against: str
    ratio: Decimal | None
    outcome: Outcome


def going_concern(year: Year) -> Verdict:
    required, assets, reserve = (year.figures[n] for n in ("recalculation_required", "net_assets", "reserve"))
    is_short = isinstance(assets, int) and isinstance(reserve, int) and assets < reserve
    outcome: Outcome = (
        "unknown" if required is None else "failed" if required else "tolerated" if is_short else "passed"
    )
    question = Text("Is funding on track if the plan goes on?", "制度を続けるうえで、積立ては計画どおりか")
    name = Text("Going concern (継続基準)", "継続基準")
    return Verdict(
        name, question, "going_concern_ratio", "reserve", _ratio(year, "going_concern_ratio"), outcome
    )


def discontinuance(year: Year) -> Verdict:
    shortfall = year.figures["funding_shortfall"]
    outcome: Outcome = "unknown" if shortfall is None else "failed" if shortfall else "passed"
    question = Text(
        "Could it pay what is earned if it ended now?", "いま終了しても、これまでの分の給付を賄えるか"
    )
    name, ratio = Text("Discontinuance (非継続基準)", "非継続基準"), _ratio(year, "discontinuance_ratio")
    return Verdict(name, question, "discontinuance_ratio", "minimum_funding", ratio, outcome)


def verdicts(year: Year) -> tuple[Verdict, Verdict]:
    return going_concern(year), discontinuance(year)


def _ratio(year: Year, name: str) -> Decimal | None:
    return ratio if isinstance(ratio := year.figures[name], Decimal) else None
