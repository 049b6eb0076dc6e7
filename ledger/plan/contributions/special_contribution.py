"""A new 特別掛金 on top of what is left of the old (規則46条2項–6項)."""

from dataclasses import replace
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.quantity import ZERO, Quantity, larger, quantity
from ledger.core.text import Text
from ledger.events.schedules import Schedule, SpecialSchedule
from ledger.plan.contributions.schedules.design import Design, exact_years, whole_months
from ledger.plan.contributions.schedules.level import level_layer, with_upper_limit
from ledger.plan.contributions.schedules.methods import layers_of
from ledger.plan.contributions.special_term import check_term, old_limit
from ledger.plan.posting import said
from ledger.rules.layers import Layer, LevelLayer, worth


def special_layers(design: Design, spec: SpecialSchedule, arising: Quantity) -> tuple[Layer, ...] | None:
    """`arising` is the new liability, before any top-up of the 別途積立金 (実務基準 第3節2(4))."""
    post = design.post
    old = [layer for layer in design.old_layers if layer.end > design.at]
    separate = spec.layering == "separate"
    with post.trial() as objections:
        _check_choices(design, spec, old, arising)
    if objections:
        return None
    kept = [
        layer
        for layer in old
        if (separate and not spec.old_years) or (spec.keep_rate_cut and layer.role == "rate_cut")
    ]
    replaced = [layer for layer in old if layer not in kept]
    going_on: list[Layer] = [*kept, *(layer.until(design.start) for layer in replaced)]
    for part in (_re_termed(design, spec, replaced), _rate_cut(design, spec, arising)):
        if part is None:
            return None
        going_on += part
    # 実務基準 第3節2(4)①: an annuity from the base date ignores what is paid before the start.
    counted = [layer for layer in going_on if not (spec.immediate and layer.end <= design.start)]
    design = design.beside(counted)
    if design.nothing_to_fund:
        return tuple(going_on) if design.amount.positive else ()
    new = layers_of(design)
    if new is None:
        return None
    running = [] if separate else [layer for layer in replaced if layer.end > design.start]
    limit = check_term(design, spec, new, running, arising)
    return (
        *going_on,
        *(replace(layer, limit=limit) if isinstance(layer, LevelLayer) else layer for layer in new),
    )


def _check_choices(design: Design, spec: SpecialSchedule, old: list[Layer], arising: Quantity) -> None:
    post = design.post
    running = any(layer.end > design.at for layer in post.before.layers("special"))
    value = post.before.facts["special_contribution_pv"]
    is_none = value.value == 0 or (not value.known and post.before.schedules.get("special") == ())
    unscheduled = not running and not is_none and design.binding
    if spec.layering == "separate" and (unscheduled or (0 - arising).positive):
        post.object(CANNOT_KEEP_APART, field=f"{design.field}.layering", final=unscheduled)
    elif unscheduled:
        post.warn(OLD_SCHEDULE_UNKNOWN)
    if spec.old_years is not None and (
        spec.layering != "separate" or any(o.method == "stepped" for o in old)
    ):
        post.object(CANNOT_RE_TERM, field=f"{design.field}.old_years", final=spec.layering != "separate")


def _part(design: Design, amount: Quantity, years: Fraction) -> LevelLayer | None:
    """A level layer for a part of the liability, on the schedule's own basis."""
    spec = design.spec
    plain = Schedule(
        method="level",
        basis=design.basis,
        rounding=spec.rounding,
        growth=spec.growth,
        immediate=spec.immediate,
    )
    return level_layer(replace(design, spec=plain, amount=Quantity(amount.value), old_pv=ZERO), years)


def _re_termed(design: Design, spec: SpecialSchedule, old: list[Layer]) -> list[Layer] | None:
    """規則46条2項2号: what is left of the old liability, paid off within twenty years of its own start."""
    running = [layer for layer in old if layer.end > design.start]
    if not spec.old_years or not running:
        return []
    post, years = design.post, exact_years(spec.old_years)
    limit = old_limit(design, running)
    if not post.within(
        "old_years",
        years,
        None,
        whole_months(Quantity(limit - design.start)),
        "規則46条2項2号",
        f"{design.field}.old_years",
    ):
        return None
    left = worth(old, post.facts, design.at) - worth(
        [o.until(design.start) for o in old], post.facts, design.at
    )
    layer = _part(design, left, years)
    return None if layer is None else [replace(layer, limit=limit)]


def _rate_cut(design: Design, spec: SpecialSchedule, arising: Quantity) -> list[Layer] | None:
    """規則46条5項: the part that comes from a cut in the 予定利率 may take thirty years."""
    post, article = design.post, "規則46条5項"
    if spec.rate_cut_liability is None and spec.rate_cut_years is None:
        return []
    if spec.rate_cut_liability is None or spec.rate_cut_years is None:
        name = "rate_cut_years" if spec.rate_cut_years is None else "rate_cut_liability"
        design.needs(name, Text("the amount and its term go together", "金額と期間の両方が必要です"), article)
        return None
    before, field = post.before.facts["interest_rate"], f"{design.field}.rate_cut_liability"
    uncut = design.binding and not before.exceeds(post.facts["interest_rate"])
    if uncut and post.object(NO_RATE_CUT, article=article, field=field, rate=said("interest_rate", before)):
        return None
    years = exact_years(spec.rate_cut_years)
    least, most = (post.law.value(name, design.day) for name in ("special_years_min", "rate_cut_years_max"))
    amount_ok = post.within(
        "rate_cut_liability",
        spec.rate_cut_liability,
        None,
        larger(arising, 0),
        f"{article}1号",
        f"{design.field}.rate_cut_liability",
    )
    if (
        not post.within("rate_cut_years", years, least, most, article, f"{design.field}.rate_cut_years")
        or not amount_ok
    ):
        return None
    layer = _part(design, quantity(spec.rate_cut_liability), years)
    if layer is not None and spec.method == "flexible":
        layer = with_upper_limit(design, layer)
    return None if layer is None else [replace(layer, role="rate_cut")]


CANNOT_KEEP_APART = Notice(
    "cannot_keep_layer",
    "規則46条2項, 3項",
    "The old 特別掛金 cannot be kept apart: its schedule is not in the ledger, or the liability has fallen "
    "below what is left of it.",
    "従前の特別掛金を別建てにできません。その償却計画が帳簿にないか、過去勤務債務の額が未償却額を下回っています。",
)
OLD_SCHEDULE_UNKNOWN = Notice(
    "old_schedule_unknown",
    "規則46条2項, 3項",
    "The old 特別掛金 has no schedule in the ledger. The limits that it sets on the new one are not checked, "
    "and nothing is counted as paid before the new one starts.",
    "従前の特別掛金の償却計画が帳簿にありません。それによる新しい掛金の制限は確認しておらず、"
    "新しい掛金の適用開始までの拠出も見込んでいません。",
)
CANNOT_RE_TERM = Notice(
    "cannot_keep_layer",
    "規則46条2項",
    "The old layer gets a term of its own only when it is kept apart and was not stepped.",
    "先発債務の期間を変更できるのは、別建てとする場合で、段階引上げ償却でないときです。",
)
NO_RATE_CUT = Notice(
    "no_rate_cut",
    None,
    "This event does not lower the 予定利率, which was {rate}.",
    "予定利率（従前は{rate}）が引き下げられていません。",
)
