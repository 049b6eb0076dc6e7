"""弾力償却: a year's contribution above the lower limit, and the shorter term that it buys."""

from dataclasses import replace
from datetime import date
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.core.quantity import Quantity, larger, quantity, rounded_down, smaller, total
from ledger.core.text import Text
from ledger.core.worksheet import Sheet
from ledger.events.schedules import Level
from ledger.plan.contributions.schedules.design import well_formed
from ledger.plan.posting import Posting
from ledger.rules import amortisation
from ledger.rules.annuity import annuity, discount
from ledger.rules.calendar import DAY, day_at, end_of, start_of
from ledger.rules.layers import LEVEL, STANDARD, ContributionKind, LevelLayer, Part, key_of, worth


def pay_flexibly(
    post: Posting,
    kind: ContributionKind,
    chosen: Level,
    day: date,
    part: Part | None = None,
    prefix: str = "",
) -> None:
    """The present value stays as it is: the term gives way for what is paid earlier."""
    books, field = post.books, f"{prefix}{kind}_flexible_payment"
    article = "規則46条1項2号" if kind == "special" else "規則46条の2第1項第2号"
    first_day = chosen.start or day
    start, at = start_of(first_day), end_of(books.valuation_date)
    layers = list(books.layers(kind))
    own = [layer for layer in layers if key_of(layer.part) == key_of(part)]
    flexible = [
        x for x in own if isinstance(x, LevelLayer) and x.upper is not None and x.start <= start < x.end
    ]
    if not flexible or start < at or not chosen.levels():
        post.object(
            NOT_FLEXIBLE,
            article=article,
            field=field,
            thing=label(f"{kind}_contribution"),
            day=books.valuation_date,
        )
        return
    flexible = [layer for layer in flexible if layer.basis == flexible[-1].basis]
    if not well_formed(post, chosen, field, flexible[-1].basis):
        return
    year_end = end_of(books.years.after(first_day - DAY))
    # One unit of extra payment in each layer, from its first payment period on or after that day.
    units = [
        replace(
            x,
            level=1,
            start=x.until(start).end,
            end=min(year_end, x.end),
            role="extra",
            seq=post.seq,
            actuarial=None,
            upper=None,
        )
        for x in flexible
    ]
    if (
        any(x.role == "extra" and x.start < year_end and x.end > start for x in own)
        or units[-1].start >= units[-1].end
    ):
        post.object(ALREADY_CHOSEN, article=article, field=field, day=day_at(start))
        return
    basis, lowest = flexible[-1].basis, sum(layer.level for layer in flexible)
    level = quantity(chosen.levels()[basis])
    # The upper limit of a 規約 that is finer than usual is rounded at its own precision.
    for places in (amortisation.PLACES[basis], amortisation.places_of(basis, level)):
        rooms = [_room(post, layer, unit, at, places) for layer, unit in zip(flexible, units, strict=True)]
        most = total(Quantity(lowest), *rooms)
        if not level.exceeds(most):
            break
    if not most.known:
        why = Text("the shortened term is calculated from it", "残余償却年数の算定に必要です")
        post.require({"payroll": "payroll", "member": "members"}.get(basis, "interest_rate"), why, article)
    elif post.within(LEVEL[basis], level, lowest, most, article, field):
        # The newest layer takes the extra payment first.
        left = (level - lowest).value or 0
        for layer, unit, room in reversed(list(zip(flexible, units, rooms, strict=True))):
            # What an exception allows beyond the limits falls on the oldest.
            extra = replace(unit, level=left if layer is flexible[0] else min(left, room.value or 0))
            left -= extra.level
            if extra.level:
                layers[layers.index(layer)] = _shortened(post, layer, extra, at)
                layers.append(extra)
        books.schedules = {**books.schedules, kind: tuple(layers)}


def _room(post: Posting, layer: LevelLayer, unit: LevelLayer, at: Fraction, places: int) -> Quantity:
    """Up to the upper limit, and no more than pays off what the later years would."""
    if unit.start >= unit.end:
        return Quantity(0)
    later = worth([layer], post.facts, at) - worth([layer.until(unit.end)], post.facts, at)
    payable = rounded_down(later / worth([unit], post.facts, at), places)
    upper = quantity(layer.upper)
    if places != amortisation.PLACES[layer.basis]:
        upper = larger(
            upper, amortisation.rule_level(quantity(layer.actuarial_upper), layer.basis, None, places)
        )
    return larger(smaller(upper - layer.level, payable), 0)


def _shortened(post: Posting, layer: LevelLayer, extra: LevelLayer, at: Fraction) -> LevelLayer:
    facts = post.facts
    rest = replace(layer, start=layer.until(at).end if at > layer.start else layer.start)
    v = discount(facts["interest_rate"], Quantity(layer.growth))
    one_year = worth([replace(rest, end=rest.start + 1)], facts, at)
    factor = (
        (worth([rest], facts, at) - worth([extra], facts, at)) / one_year * _annuity_of_one_year(v, layer)
    )
    years = amortisation.solved_term(factor, v, Quantity(layer.per_year), arrears=layer.arrears).value
    shortened = layer if years is None else replace(layer, end=rest.start + years)
    post.adopt(_sheet(layer, extra, shortened, at))
    return shortened


def _annuity_of_one_year(v: Quantity, layer: LevelLayer) -> Quantity:
    return annuity(1, v, Quantity(layer.per_year), arrears=layer.arrears)


def _sheet(layer: LevelLayer, extra: LevelLayer, shortened: LevelLayer, at: Fraction) -> Sheet:
    sheet, name = Sheet("flexible_term"), LEVEL[layer.basis]
    sheet.given(name, Quantity(layer.level, seq=layer.seq), caption=Text("lower limit", "下限"))
    sheet.given(name, Quantity(extra.level, seq=extra.seq), caption=label("role:extra"))
    sheet.given("remaining_years", layer.end - at)
    sheet.given("shortened_years", shortened.end - at, STANDARD)
    sheet.notes.append(
        Text(
            "Both terms run from the latest valuation. The shortened one leaves the present value as it was.",
            "年数はどちらも直近の評価の基準日からのものです。掛金収入現価が変わらないように期間を短縮します。",
        )
    )
    return sheet


NOT_FLEXIBLE = Notice(
    "not_flexible",
    None,
    "State a level for a year in which a flexible (弾力) {thing} runs, "
    "starting after the latest valuation, {day}.",
    "弾力的な{thing}を適用している年度について、直近の評価（{day}）より後の適用開始日と掛金を入力します。",
)
ALREADY_CHOSEN = Notice(
    "already_chosen",
    None,
    "The contribution for the year from {day} is already chosen or paid. Correct that event.",
    "{day}からの年度の掛金は、すでに決定または拠出されています。その記録を訂正してください。",
)
