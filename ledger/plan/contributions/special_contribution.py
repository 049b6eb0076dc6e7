"""A new 特別掛金 on top of what is left of the old (規則46条2項–6項)."""

from dataclasses import replace
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.quantity import UNKNOWN, ZERO, Quantity, larger, quantity, rounded, smaller, total
from ledger.core.text import Text
from ledger.events.schedules import Schedule, SpecialSchedule
from ledger.plan.contributions.schedules.design import Design, exact_years, whole_months
from ledger.plan.contributions.schedules.level import level_layer, with_upper_limit
from ledger.plan.contributions.schedules.methods import layers_of
from ledger.plan.posting import said
from ledger.rules import amortisation
from ledger.rules.annuity import annuity, discount
from ledger.rules.calendar import day_at
from ledger.rules.layers import FOREVER, Layer, LevelLayer, last_end, worth, yearly_amount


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
    limit = _check_term(design, spec, new, running, arising)
    return (
        *going_on,
        *(replace(layer, limit=limit) if isinstance(layer, LevelLayer) else layer for layer in new),
    )


def _check_choices(design: Design, spec: SpecialSchedule, old: list[Layer], arising: Quantity) -> None:
    post = design.post
    running = any(layer.end > design.at for layer in post.before.layers("special"))
    unscheduled = not running and post.before.facts["special_contribution_pv"].value != 0 and design.binding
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
    limit = _old_limit(design, running)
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


def _old_limit(design: Design, old: list[Layer]) -> Fraction:
    """Each old layer has its own limit. This is the one term that asks as much a year as they do together."""
    post, start = design.post, design.start
    longest = design.limit("special_years_max").value or 0
    limits = [o.limit if isinstance(o, LevelLayer) and o.limit else o.start + longest for o in old]
    if len(set(limits)) == 1 or min(limits) <= start:
        return min(limits)
    v, per_year = discount(post.facts["interest_rate"]), post.facts["payments_per_year"]
    values = [worth([layer], post.facts, start) for layer in old]
    yearly = total(
        *(value / annuity(limit - start, v, per_year) for value, limit in zip(values, limits, strict=True))
    )
    years = amortisation.solved_term(total(*values) / yearly, v, per_year, arrears=False).value
    return min(limits) if years is None else start + years


def _check_term(
    design: Design, spec: SpecialSchedule, new: tuple[Layer, ...], old: list[Layer], arising: Quantity
) -> Fraction:
    """Objects to an unlawful term. Returns the latest end that a later recalculation may build on."""
    post, start = design.post, design.start
    least, longest = design.limit("special_years_min"), design.limit("special_years_max")
    limit = start + (longest.value or 0)
    if spec.method == "declining_balance":
        return limit
    years, most, article = new[0].end - start, longest, design.article(1)
    if not design.binding:
        least, most = ZERO, post.law.value("rate_cut_years_max", design.day)
    elif design.between_valuations:
        least = smaller(least, whole_months(Quantity((last_end(old) or FOREVER) - start)))
        if old:
            limit = max(_old_limit(design, old), *(layer.end for layer in old))
            most, article = smaller(most, whole_months(Quantity(limit - start), up=True)), "規則46条2項2号"
    elif old:
        left = Quantity((last_end(old) or start) - start)
        if (0 - arising).positive:
            article = "規則46条3項"
            if least.exceeds(left):
                least, most = whole_months(left), whole_months(left, up=True)
            elif not left.exceeds(longest):
                most = whole_months(left, up=True)
            limit = min(limit, _old_limit(design, old))
        else:
            least, most, limit = _combined_limits(design, new, old, arising, least, longest)
            article = "規則46条2項, 4項" if most is not longest or least.exceeds(years) else article
    post.within("special_years", years, least, most, article, f"{design.field}.years")
    return limit


def _combined_limits(
    design: Design,
    new: tuple[Layer, ...],
    old: list[Layer],
    arising: Quantity,
    least: Quantity,
    longest: Quantity,
) -> tuple[Quantity, Quantity, Fraction]:
    """One term for old and new: lawful up to the standard's limit (2号), or if the contribution does not fall (3号)."""
    post, start, facts = design.post, design.start, design.post.facts
    arrears, per_year = post.books.terms.arrears, facts["payments_per_year"]
    v = discount(facts["interest_rate"], quantity(design.spec.growth or 0))
    # After its last step, for a stepped contribution on either side; never with a year's flexible payment.
    before, after = (
        yearly_amount(regular, facts, max(start, *(layer.start for layer in regular)))
        for regular in ([o for o in old if o.role != "extra"] or old, list(new))
    )
    whole, carried = worth(new, facts, start), worth(old, facts, start)
    fresh = larger(whole - carried, 0)

    def term_at(yearly: Quantity) -> Quantity:
        return amortisation.solved_term(whole / yearly, v, per_year, arrears=arrears).otherwise(FOREVER)

    limit = Quantity(0)
    allowed = _old_limit(design, old) - start
    if allowed > 0 and not any(o.method == "stepped" for o in old):
        inputs = facts.plus(
            old_liability=carried, new_liability=Quantity(fresh.value), old_limit_years=allowed
        )
        limit = post.adopt(amortisation.term_limit(inputs, post.law, design.day, arrears=arrears))[
            "term_limit"
        ].otherwise(0)
    if new[0].method == "stepped":
        _check_dip(design, new, old, allowed)
    most = longest
    if before.exceeds(after):
        most = smaller(whole_months(larger(limit, term_at(before))), longest)
    if least.exceeds((last_end(old) or start) - start):
        fastest = before + fresh / annuity(least, v, per_year, arrears=arrears)
        least = smaller(whole_months(term_at(fastest), up=True), least)
    return least, most, start + (limit.value or longest.value or 0)


def _check_dip(design: Design, new: tuple[Layer, ...], old: list[Layer], allowed: Fraction) -> None:
    """A stepped contribution may not fall before its last step either (3号), unless 2号 allows that much."""
    post, facts = design.post, design.post.facts
    regular, floor = [layer for layer in old if layer.role != "extra"], UNKNOWN
    if allowed > 0 and not any(layer.method == "stepped" for layer in old):
        v, arrears = discount(facts["interest_rate"]), post.books.terms.arrears
        floor = worth(old, facts, design.start) / annuity(
            allowed, v, facts["payments_per_year"], arrears=arrears
        )
    for moment in sorted({layer.start for layer in (*new, *regular) if layer.start >= design.start}):
        before, after = yearly_amount(regular, facts, moment), yearly_amount(new, facts, moment)
        if smaller(before, rounded(floor).otherwise(before)).exceeds(after):
            post.warn(
                SPECIAL_CONTRIBUTION_FALLS,
                day=day_at(moment),
                after=said("amount", after),
                before=said("amount", before),
            )
            return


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
SPECIAL_CONTRIBUTION_FALLS = Notice(
    "special_contribution_falls",
    "規則46条2項3号",
    "From {day} the combined 特別掛金 is {after} a year, below the {before} of the old one. It may not fall.",
    "{day}からの合算後の特別掛金（年額{after}）が、従前の{before}を下回っています。合算する場合は、従前の額以上にします。",
)
