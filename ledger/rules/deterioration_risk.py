"""財政悪化リスク相当額 (規則43条1項; 実務基準 補足事項)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import combinations
from statistics import mean, variance
from typing import Literal, get_args

from ledger.core.glossary import label
from ledger.core.quantity import Quantity, larger, power, rounded, smaller, total
from ledger.core.text import Text, verbatim
from ledger.core.worksheet import Facts, Sheet
from ledger.rules.law import Law

RiskClass = Literal[
    "domestic_bonds",
    "domestic_equities",
    "foreign_bonds",
    "foreign_equities",
    "general_account",
    "short_term",
]
AssetClass = Literal[RiskClass, "other"]
RiskMethod = Literal["standard", "look_through", "look_through_mix", "sub_classes", "policy_mix", "tvar"]

RISK_CLASSES: tuple[str, ...] = get_args(RiskClass)
ByClass = Mapping[str, Quantity]

_MONTHS = 12


@dataclass(frozen=True, slots=True)
class Holding:
    """A part of the other assets: looked through to the six classes (例示①②), or with its own coefficient (③)."""

    name: str
    amount: Quantity
    mix: ByClass
    coefficient: Quantity | None


def by_coefficients(facts: Facts, mix: ByClass, holdings: Sequence[Holding], law: Law, day: date) -> Sheet:
    """The standard method. With holdings, the three special methods that are modelled on it."""
    article = "実務基準 補足事項3 例示①–③" if holdings else "実務基準 補足事項1"
    sheet = Sheet("deterioration_risk", facts)
    amounts = {name: sheet.given(name, amount) for name, amount in mix.items()}
    whole = sheet.derive("total_assets", total(*amounts.values()))
    exposure: dict[str, Quantity] = {name: amounts[name] for name in RISK_CLASSES if name in amounts}
    risks, unclassified = [], amounts.get("other", Quantity(0))
    for holding in holdings:
        caption = verbatim(holding.name)
        amount = sheet.given("holding", holding.amount, caption=caption)
        unclassified = unclassified - amount
        if holding.coefficient is not None:
            risks.append(amount * sheet.given("coefficient", holding.coefficient, caption=caption))
        for name, share in holding.mix.items():
            part = amount * sheet.given(
                "weight", share, caption=Text("{h}, {c}", "{h}、{c}", h=caption, c=label(name))
            )
            exposure[name] = exposure[name] + part if name in exposure else part
    sheet.derive("other_assets_share", unclassified / whole, "実務基準 補足事項2")
    risks += [amount * law.line(sheet, f"{name}_coefficient", day) for name, amount in exposure.items()]
    weighted = sheet.derive("risk_of_classified_assets", total(*risks) if risks else Quantity(0), article)
    scaled = weighted * smaller(whole, sheet.given("benefit_pv")) / (whole - unclassified)
    sheet.derive("deterioration_risk", rounded(scaled if whole.value else weighted), article)
    return sheet


def by_policy_mix(mix: ByClass, policy: ByClass, coefficients: ByClass, law: Law, day: date) -> Sheet:
    """例示④: a plain sum. The six classes keep the standard coefficients unless the plan gives its own."""
    sheet = Sheet("deterioration_risk")
    risks = []
    for name, amount in _exposures(sheet, mix, policy)[1].items():
        if name in coefficients or name not in RISK_CLASSES:
            coefficient = sheet.given("coefficient", coefficients.get(name), caption=label(name))
        else:
            coefficient = law.line(sheet, f"{name}_coefficient", day)
        risks.append(amount * coefficient)
    sheet.derive("deterioration_risk", rounded(total(Quantity(0), *risks)), "実務基準 補足事項3 例示④")
    return sheet


def by_tvar(
    mix: ByClass,
    policy: ByClass,
    volatilities: ByClass,
    returns: ByClass,
    correlations: Mapping[frozenset[str], Quantity],
    law: Law,
    day: date,
) -> Sheet:
    """例示⑤: one coefficient for the whole. Classes with no stated correlation move together."""
    article = "実務基準 補足事項3 例示⑤"
    sheet = Sheet("deterioration_risk")
    whole, exposures = _exposures(sheet, mix, policy)
    swings, gains = {}, []
    for name, amount in exposures.items():
        swing = amount * sheet.given("volatility", volatilities.get(name), caption=label(name))
        swings[name] = sheet.derive("deviation", swing, caption=label(name))
        if name in returns:
            gains.append(amount * sheet.given("expected_return", returns[name], caption=label(name)))
    spread = total(Quantity(0), *swings.values())
    if correlations and spread.positive:
        squared = spread * spread
        for first, second in combinations(swings, 2):
            if (pair := frozenset((first, second))) in correlations:
                caption = Text("{a} and {b}", "{a}と{b}", a=label(first), b=label(second))
                loosening = 1 - sheet.given("correlation", correlations[pair], caption=caption)
                squared = squared - 2 * swings[first] * swings[second] * loosening
        spread = squared if squared.value == 0 else squared ** Fraction(1, 2)
    loss = sheet.derive("deviation", spread) * law.line(sheet, "tvar_multiple", day)
    coefficient = sheet.derive(
        "coefficient", larger(loss - total(*gains) if gains else loss, 0) / whole, article, mark="reading"
    )
    sheet.derive("deterioration_risk", rounded(whole * coefficient), article)
    return sheet


def _exposures(sheet: Sheet, mix: ByClass, policy: ByClass) -> tuple[Quantity, dict[str, Quantity]]:
    """The assets as held, or as the policy mix would spread them."""
    amounts = {name: sheet.given(name, amount) for name, amount in mix.items()}
    whole = sheet.derive("total_assets", total(*amounts.values()))
    if policy:
        return whole, {
            name: whole * sheet.given("weight", w, caption=label(name))
            for name, w in policy.items()
            if w.value
        }
    return whole, {name: amount for name, amount in amounts.items() if amount.value}


def index_coefficient(levels: Sequence[Fraction], law: Law, day: date, caption: Text | None = None) -> Sheet:
    """From month-end index levels: 2.06 × the sample standard deviation of the 12-month changes."""
    article = "実務基準 補足事項3 係数の算定方法の例示"
    changes = [
        _shortened(later / earlier - 1) for earlier, later in zip(levels, levels[_MONTHS:], strict=False)
    ]
    spread = variance(changes)
    sheet = Sheet("index_coefficient")
    sheet.given("change_count", len(changes), caption=caption)
    sheet.given("mean_change", mean(changes), article)
    deviation = sheet.given("volatility", power(spread, Fraction(1, 2)) if spread else 0, article)
    sheet.derive("coefficient", deviation * law.line(sheet, "tvar_multiple", day), article)
    return sheet


def _shortened(change: Fraction) -> Fraction:
    """Cut to thirty places: hundreds of unrelated denominators would make the sums enormous."""
    return Fraction(round(change * 10**30), 10**30)
