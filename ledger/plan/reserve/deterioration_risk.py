"""財政悪化リスク相当額 from a recalculation's asset mix."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.glossary import choice_label, field_label
from ledger.core.quantity import UNKNOWN, Quantity
from ledger.core.text import Text, verbatim
from ledger.core.worksheet import Sheet, missing_inputs
from ledger.events.parts import ClassAssumption, OtherHolding, RiskInputs
from ledger.plan.posting import Posting, said
from ledger.rules import deterioration_risk as rules

ARTICLE = "実務基準 補足事項"
LEAST_INDEX_LEVELS = 14  # two 12-month changes: the fewest that have a sample deviation

# What each method reads besides the asset mix.
_INPUTS = {
    "standard": (),
    "look_through": ("holdings",),
    "look_through_mix": ("holdings",),
    "sub_classes": ("holdings",),
    "policy_mix": ("risk_classes",),
    "tvar": ("risk_classes", "correlations"),
}


def risk_from_assets(post: Posting, inputs: RiskInputs, day: date) -> Quantity:
    """Unknown, with objections, if the inputs do not give it."""
    method, classes = inputs.risk_method or "standard", inputs.risk_classes or ()
    mix = {name: post.here(n) for name, n in inputs.asset_mix.numbers().items()} if inputs.asset_mix else {}
    with post.trial() as objections:
        _check_inputs(post, inputs, method, bool(mix))
        holdings = [_holding(post, holding, day) for holding in inputs.holdings or ()]
        _check_weights(post, [c.weight for c in classes if c.weight is not None], "risk_classes")
        held = sum(holding.amount for holding in inputs.holdings or ())
        post.possible("holding", held, None, mix.get("other", 0), ARTICLE, "holdings")
        for pair in inputs.correlations or ():
            post.possible("correlation", pair.correlation, -1, 1, ARTICLE, "correlations")
    if objections:
        return UNKNOWN
    policy = _by_class(post, classes, "weight")
    if method == "policy_mix":
        sheet = rules.by_policy_mix(mix, policy, _by_class(post, classes, "coefficient"), post.law, day)
    elif method == "tvar":
        pairs = {
            frozenset[str]((c.asset_class, c.with_class)): post.here(c.correlation)
            for c in inputs.correlations or ()
        }
        volatilities, returns = (_by_class(post, classes, name) for name in ("volatility", "expected_return"))
        sheet = rules.by_tvar(mix, policy, volatilities, returns, pairs, post.law, day)
    else:
        sheet = rules.by_coefficients(post.facts, mix, holdings, post.law, day)
        if not _other_assets_allowed(post, sheet, day):
            return UNKNOWN
    risk = post.adopt(sheet)["deterioration_risk"]
    if not risk.known:
        for name in missing_inputs(risk) or ["correlations"]:
            why = Text(
                "the method needs valid values for every asset held",
                "保有するすべての資産について、有効な値が必要です",
            )
            post.require(name, why, ARTICLE)
    _compare_total(post, sheet["total_assets"])
    return risk


def _check_inputs(post: Posting, inputs: RiskInputs, method: str, has_mix: bool) -> None:
    if not has_mix:
        post.require(
            "asset_mix",
            Text("the risk is calculated from it", "財政悪化リスク相当額の算定に必要です"),
            ARTICLE,
        )
    for name in ("holdings", "risk_classes", "correlations"):
        if getattr(inputs, name) and name not in _INPUTS[method]:
            post.object(
                NOT_READ_BY_METHOD,
                field=name,
                name=field_label(name),
                method=choice_label("risk_method", method),
            )
    for name in _INPUTS[method][:1]:
        if not getattr(inputs, name):
            post.require(name, Text("this 特別算定方法 reads it", "この特別算定方法に必要です"), ARTICLE)
    named = [c.asset_class for c in inputs.risk_classes or ()]
    if len(set(named)) < len(named):
        message = Text("An asset class is listed twice.", "同じ資産区分が2回入力されています。")
        post.object("duplicate_field", message, field="risk_classes")


def _holding(post: Posting, holding: OtherHolding, day: date) -> rules.Holding:
    ways = (holding.treated_as, holding.treated_as_mix, holding.coefficient, holding.index_history)
    if sum(way is not None for way in ways) != 1:
        post.object(ONE_WAY_ONLY, field="holdings", name=holding.name)
    mix: dict[str, Quantity] = {holding.treated_as: Quantity(1)} if holding.treated_as else {}
    for part in holding.treated_as_mix or ():
        mix[part.asset_class] = post.here(mix.get(part.asset_class, Quantity(0)) + part.weight)
    _check_weights(post, [part.weight for part in holding.treated_as_mix or ()], "holdings")
    coefficient = None if holding.coefficient is None else post.here(holding.coefficient)
    if holding.index_history is not None:
        coefficient = coefficient_from_index(post, holding.index_history, day, verbatim(holding.name))
    return rules.Holding(holding.name, post.here(holding.amount), mix, coefficient)


def coefficient_from_index(
    post: Posting, levels: tuple[Decimal, ...], day: date, caption: Text | None = None
) -> Quantity:
    if len(levels) < LEAST_INDEX_LEVELS or min(levels) <= 0:
        post.object(WRONG_LENGTH, field="index_history", n=LEAST_INDEX_LEVELS)
        return UNKNOWN
    if len(levels) < 20 * 12:
        post.inform(SHORT_INDEX_HISTORY, n=len(levels))
    return post.adopt(rules.index_coefficient([Fraction(n) for n in levels], post.law, day, caption))[
        "coefficient"
    ]


def _other_assets_allowed(post: Posting, sheet: Sheet, day: date) -> bool:
    share, limit = sheet["other_assets_share"], post.law.value("other_assets_limit", day)
    if not share.known or limit.exceeds(share):
        return True
    return not post.object(
        SPECIAL_METHOD_REQUIRED,
        field="asset_mix",
        share=said("other_assets_share", share),
        limit=said("other_assets_share", limit),
    )


def _check_weights(post: Posting, weights: list[Decimal], field: str) -> None:
    if weights and sum(weights) != 1:
        post.object(WEIGHTS_DO_NOT_ADD_UP, field=field, total=said("weight", Decimal(sum(weights))))


def _compare_total(post: Posting, whole: Quantity) -> None:
    """Net assets are less current liabilities, so a small gap is usual. A large one is a slip."""
    assets = post.facts["net_assets"]
    if whole.exceeds(assets * Fraction(21, 20)) or (assets * Fraction(19, 20)).exceeds(whole):
        post.warn(ASSET_MIX_DIFFERS, whole=said("amount", whole), assets=said("amount", assets))


def _by_class(post: Posting, classes: Iterable[ClassAssumption], name: str) -> dict[str, Quantity]:
    return {c.asset_class: post.here(getattr(c, name)) for c in classes if getattr(c, name) is not None}


NOT_READ_BY_METHOD = Notice(
    "wrong_method",
    ARTICLE,
    "{name} is not read by the method “{method}”. State the 特別算定方法 as risk_method.",
    "{name}は「{method}」では使いません。「財政悪化リスク相当額の算定方法」で特別算定方法を選んでください。",
)
ONE_WAY_ONLY = Notice(
    "wrong_method",
    ARTICLE,
    "Give “{name}” exactly one of treated_as, treated_as_mix, coefficient and index_history.",
    "「{name}」には、みなす資産、みなし構成比、係数、指数の月末値のどれか1つを入力します。",
)
WRONG_LENGTH = Notice(
    "wrong_length",
    ARTICLE,
    "An index history is at least {n} monthly levels, all above zero.",
    "指数の月末値は、正の値が{n}か月分以上必要です。",
)
SHORT_INDEX_HISTORY = Notice(
    "short_index_history",
    f"{ARTICLE}3",
    "The index history covers {n} months. The standard expects about twenty years where they can be had.",
    "指数の期間は{n}か月です。実務基準は、入手できる場合は20年程度を想定しています。",
)
SPECIAL_METHOD_REQUIRED = Notice(
    "special_method_required",
    f"{ARTICLE}2",
    "Other assets with no coefficient are {share} of the whole. From {limit} up a special method "
    "(特別算定方法) must cover them: state risk_method, or the approved deterioration_risk.",
    "係数のないその他の資産が全体の{share}あります。{limit}以上の場合は特別算定方法によります。"
    "算定方法か、承認を受けた財政悪化リスク相当額を入力してください。",
)
WEIGHTS_DO_NOT_ADD_UP = Notice(
    "weights_do_not_add_up",
    None,
    "The weights add up to {total}, not 100%.",
    "構成割合の合計が100%ではなく{total}です。",
)
ASSET_MIX_DIFFERS = Notice(
    "asset_mix_differs",
    None,
    "The asset mix (資産構成) adds up to {whole}, more than 5% off the net assets of {assets}.",
    "資産構成の合計{whole}が、純資産額{assets}と5%を超えて異なります。",
)
