"""標準掛金 and 事務費掛金, which have no end."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from ledger.core.findings import Notice
from ledger.core.quantity import UNKNOWN, ZERO, Quantity, quantity
from ledger.core.text import Text
from ledger.events.schedules import Ongoing
from ledger.plan.contributions.running import keep
from ledger.plan.contributions.schedules.design import check_rounded_level
from ledger.plan.posting import Posting
from ledger.rules import amortisation
from ledger.rules.calendar import start_of
from ledger.rules.layers import (
    ACTUARIAL_LEVEL,
    FOREVER,
    LEVEL,
    Basis,
    ContributionKind,
    LevelLayer,
    Part,
    key_of,
    named,
)


def set_ongoing(
    post: Posting,
    kind: ContributionKind,
    spec: Ongoing,
    start: date,
    part: Part | None = None,
    prefix: str = "",
) -> Quantity:
    """One layer for each basis, since they may be combined (規則38条1項4号).

    Returns the present value of any negative adjustment.
    """
    field, terms, moment = f"{prefix}{kind}_contribution", post.books.terms, start_of(spec.start or start)
    exact: dict[Basis, Decimal | None] = {"payroll": spec.actuarial_rate, "member": spec.actuarial_per_member}
    bases = list(dict.fromkeys([*spec.levels(), *(basis for basis in exact if exact[basis] is not None)]))
    if not bases:
        post.object(MIXED_BASIS, field=field)
        return ZERO
    if "member" in bases and terms.payments_per_year is None:
        why = Text("an amount per member is per payment", "1人あたりの額は1回の拠出額です")
        post.require("payments_per_year", why)
    negative = post.facts["past_service_liability"] if "past_service_liability" in post.derived else UNKNOWN
    adjustment, layers = ZERO, []
    for basis in bases:
        stated, actuarial = quantity(spec.levels().get(basis)), quantity(exact.get(basis))
        if kind == "normal":
            check_rounded_level(post, basis, stated, actuarial, field)
        inputs = post.facts.plus(
            payroll_pv=spec.payroll_pv,
            member_pv=spec.member_pv if basis == "member" or len(bases) == 1 else None,
            past_service_liability=negative if kind == "normal" and not adjustment.value else None,
            **{LEVEL[basis]: post.here(stated), ACTUARIAL_LEVEL[basis]: post.here(actuarial)},
        )
        sheet = amortisation.normal_level(inputs, basis, spec.rounding)
        if len(sheet.results) > 1:
            sheet.caption = named(kind, part) if part else None
            post.adopt(sheet)
        adjustment = sheet["negative_adjustment"].otherwise(adjustment)
        level, per_year = max(sheet[LEVEL[basis]].value or 0, 0), terms.payments_per_year or 1
        layer = LevelLayer(kind, "level", basis, level, moment, FOREVER, per_year, post.seq, terms.arrears)
        layers.append(replace(layer, actuarial=actuarial.value, part=part))
    old = (
        replace(layer, end=min(layer.end, moment)) if key_of(layer.part) == key_of(part) else layer
        for layer in post.books.layers(kind)
    )
    keep(post, kind, (*old, *layers))
    return adjustment


MIXED_BASIS = Notice(
    "mixed_basis",
    "法55条4項2号",
    "State rate, per_member or amount, or the 数理上 figure to be rounded.",
    "掛金率、1人あたりの額、年額のいずれか、または端数処理前の数理上掛金を入力します。",
)
