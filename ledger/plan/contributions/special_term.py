"""The limits that what is left of the old 特別掛金 sets on the new one (規則46条2項–4項)."""

from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.quantity import UNKNOWN, ZERO, Quantity, larger, quantity, rounded, smaller, total
from ledger.events.schedules import SpecialSchedule
from ledger.plan.contributions.schedules.design import Design, whole_months
from ledger.plan.posting import said
from ledger.rules import amortisation
from ledger.rules.annuity import annuity, discount
from ledger.rules.calendar import day_at
from ledger.rules.layers import FOREVER, Layer, LevelLayer, last_end, worth, yearly_amount


def old_limit(design: Design, old: list[Layer]) -> Fraction:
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


def check_term(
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
            limit = max(old_limit(design, old), *(layer.end for layer in old))
            most, article = smaller(most, whole_months(Quantity(limit - start), up=True)), "規則46条2項2号"
    elif old:
        left = Quantity((last_end(old) or start) - start)
        if (0 - arising).positive:
            article = "規則46条3項"
            if least.exceeds(left):
                least, most = whole_months(left), whole_months(left, up=True)
            elif not left.exceeds(longest):
                most = whole_months(left, up=True)
            limit = min(limit, old_limit(design, old))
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
    allowed = old_limit(design, old) - start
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


SPECIAL_CONTRIBUTION_FALLS = Notice(
    "special_contribution_falls",
    "規則46条2項3号",
    "From {day} the combined 特別掛金 is {after} a year, below the {before} of the old one. It may not fall.",
    "{day}からの合算後の特別掛金（年額{after}）が、従前の{before}を下回っています。合算する場合は、従前の額以上にします。",
)
