"""元利均等, and the upper limit that makes it 弾力 (規則46条1項1号, 2号)."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.quantity import Quantity, quantity, rounded_up
from ledger.core.text import Text
from ledger.events.schedules import Schedule
from ledger.plan.contributions.schedules.design import Design, check_rounded_level
from ledger.plan.posting import said
from ledger.rules import amortisation
from ledger.rules.amortisation import PLACES
from ledger.rules.layers import (
    ACTUARIAL_LEVEL,
    LEVEL,
    LevelLayer,
    worth,
)

_FIELD_OF = {"fixed": "amount", "payroll": "rate", "member": "per_member"}


def level_layer(design: Design, years: Fraction) -> LevelLayer | None:
    post, spec, basis = design.post, design.spec, design.basis
    terms, stated = post.books.terms, quantity(spec.levels().get(basis))
    running = years - max(design.at - design.start, Fraction(0))
    if running <= 0:
        post.object(SCHEDULE_ENDED, field=design.field)
        return None
    sheet = amortisation.level_contribution(
        design.facts(years=running), basis, spec.rounding, arrears=terms.arrears
    )
    derived, actuarial = sheet[LEVEL[basis]], sheet[ACTUARIAL_LEVEL[basis]]
    if design.lacks(
        sheet["factor"] * sheet["payments_per_year"] if stated.known and not design.amount.known else derived
    ):
        return None
    if derived.known:
        design.adopt(sheet)
    if stated.known and derived.known and design.binding:
        # Rounding may leave the 特別掛金 a little short and the リスク対応掛金 a little over, and no more.
        field = f"{design.field}.{_FIELD_OF[basis]}"
        check_rounded_level(post, basis, stated, actuarial, field, at_most=design.kind == "risk")
        if design.kind == "special" and stated.exceeds(
            rounded_up(actuarial * Fraction(101, 100), PLACES[basis])
        ):
            post.warn(
                SPECIAL_CONTRIBUTION_DIFFERS,
                article=design.article(1),
                stated=said(LEVEL[basis], stated),
                needed=said(LEVEL[basis], derived),
            )
    return LevelLayer(
        design.kind,
        spec.method if isinstance(spec, Schedule) and spec.method != "declining_balance" else "level",
        basis,
        max(stated.otherwise(derived).value or 0, 0),
        design.start,
        design.start + years,
        terms.payments_per_year or 1,
        post.seq,
        terms.arrears,
        quantity(spec.growth).value or 0,
        actuarial=actuarial.value,
        part=design.part,
    )


def with_upper_limit(design: Design, layer: LevelLayer) -> LevelLayer:
    """The level that would pay off the same amount over the shortest term."""
    years = layer.end - layer.start
    shortest = min(Fraction(amortisation.shortest_term(design.kind, years)), years)
    facts = design.post.facts
    exact = replace(
        layer, level=layer.level if layer.actuarial is None or design.spec.levels() else layer.actuarial
    )
    upper = worth([exact], facts, layer.start) / worth(
        [replace(layer, level=1, end=layer.start + shortest)], facts, layer.start
    )
    exact_upper, upper = upper.value, amortisation.rule_level(upper, layer.basis, design.spec.rounding)
    if design.post.sheets and design.post.sheets[-1].key == "new_contribution":
        sheet = design.post.sheets[-1]
        sheet.given("shortest_years", shortest, design.article(2))
        sheet.given(
            LEVEL[layer.basis], Quantity(upper.value), design.article(2), caption=Text("upper limit", "上限")
        )
    return replace(layer, upper=upper.value, actuarial_upper=exact_upper)


SCHEDULE_ENDED = Notice(
    "schedule_ended",
    None,
    "The schedule ends before it has anything left to pay.",
    "この掛金の終了日が、適用開始日または基準日以前です。",
)
SPECIAL_CONTRIBUTION_DIFFERS = Notice(
    "special_contribution_differs",
    None,
    "The stated 特別掛金 of {stated} is more than the {needed} that pays off the liability over its term.",
    "入力した特別掛金{stated}は、過去勤務債務の額をその期間で償却するのに必要な{needed}を上回っています。",
)
