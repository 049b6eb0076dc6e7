"""Keeping the schedules in the books, and the present values that they give."""

from dataclasses import replace
from datetime import date
from fractions import Fraction

from ledger.core.glossary import label
from ledger.core.quantity import UNKNOWN, Quantity, quantity, total
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet, missing_inputs
from ledger.events.fiscal import Opening
from ledger.events.schedules import Contributions, Exceptional, Finite, Ongoing, Schedule, SpecialSchedule
from ledger.plan.contributions.risk_contribution import risk_layers
from ledger.plan.contributions.schedules.design import Design, well_formed
from ledger.plan.contributions.schedules.methods import layers_of
from ledger.plan.contributions.special_contribution import special_layers
from ledger.plan.posting import Posting, said
from ledger.rules import amortisation, deadlines
from ledger.rules.calendar import DAY, end_of, start_of
from ledger.rules.layers import (
    ACTUARIAL_LEVEL,
    FOREVER,
    LEVEL,
    STANDARD,
    Basis,
    ContributionKind,
    Layer,
    LevelLayer,
    present_value,
)

FUNDED: tuple[ContributionKind, ...] = ("special", "risk", "exceptional")


def keep(post: Posting, kind: ContributionKind, layers: tuple[Layer, ...] | None) -> None:
    """None: the schedule is not known, and present values must be stated from here on."""
    others = {name: kept for name, kept in post.books.schedules.items() if name != kind}
    live = None if layers is None else tuple(layer for layer in layers if layer.end > layer.start)
    post.books.schedules = others if live is None else {**others, kind: live}


def scheduled_value(post: Posting, kind: ContributionKind, day: date) -> Sheet | None:
    """The present value at the end of that day, at the 予定利率 now in the books."""
    if kind not in post.books.schedules:
        return None
    return present_value(post.books.layers(kind), kind, post.facts, end_of(day))


def enter_value(post: Posting, kind: ContributionKind, day: date, stated: int | None, unit: int) -> list[str]:
    """A stated value stands, and a difference is a finding. Returns what is missing if it stays unknown."""
    name, sheet = f"{kind}_contribution_pv", scheduled_value(post, kind, day)
    ours = sheet[name] if sheet else UNKNOWN
    if sheet and ours.known and len(sheet.lines) > 2:
        post.adopt(sheet)
    if stated is None:
        post.set(name, ours)
        return [] if ours.known else missing_inputs(ours) or [name]
    post.set(name, stated)
    if ours.yen is not None and abs(ours.yen - stated) > unit:
        message = Text(
            "The stated {term} of {stated} is used. The schedule gives {ours}.",
            "{term}には入力値{stated}を使っています。掛金の拠出計画から算定すると{ours}です。",
            term=label(name),
            stated=said(name, stated),
            ours=said(name, ours),
        )
        post.warn("present_value_differs", message, STANDARD)
    return []


def set_schedule(design: Design, arising: Quantity = UNKNOWN) -> bool:
    spec, post = design.spec, design.post
    if isinstance(spec, SpecialSchedule):
        layers = special_layers(design, spec, arising)
    elif isinstance(spec, Schedule):
        layers = risk_layers(design, spec)
    else:
        layers = _exceptional_layers(design)
    keep(post, design.kind, layers)
    return layers is not None


def _exceptional_layers(design: Design) -> tuple[Layer, ...] | None:
    spec, post = design.spec, design.post
    assert isinstance(spec, Exceptional)
    base = (None if design.binding else post.books.base_date) or design.day
    latest = deadlines.latest_start(deadlines.latest_next_base_date(base, post.law)) - DAY
    if spec.until > latest:
        message = Text(
            "The 特例掛金 ends the day before the next recalculation's contributions start. "
            "The latest lawful date is {latest}.",
            "特例掛金は、次回の再計算による掛金の適用日の前日までに終了します。認められる最も遅い日は{latest}です。",
            latest=latest,
        )
        post.object("outside_limit", message, "規則47条", f"{design.field}.until")
    old = tuple(layer.until(design.start) for layer in post.books.layers("exceptional"))
    new = layers_of(design.beside(old))
    return None if new is None else (*old, *new)


def design_for(
    post: Posting, kind: ContributionKind, spec: Finite, day: date, start: date, amount: Quantity
) -> Design:
    """Unless a level is stated to decide it, a schedule funds `amount`."""
    return Design(post, kind, spec, day, start_of(spec.start or start), amount)


def set_ongoing(post: Posting, kind: ContributionKind, spec: Ongoing, start: date) -> Quantity:
    """Returns the present value of any negative adjustment."""
    field = f"{kind}_contribution"
    actuarial: dict[Basis, Quantity] = {
        "payroll": quantity(spec.actuarial_rate),
        "member": quantity(spec.actuarial_per_member),
    }
    bases: list[Basis] = [*spec.levels(), *(basis for basis, level in actuarial.items() if level.known)]
    if not bases or len(set(bases)) > 1:
        message = Text(
            "State one of rate, per_member and amount, or the 数理上 figure to be rounded.",
            "掛金率、1人あたりの額、年額（amount）のどれか1つ、または端数処理前の数理上掛金を入力します。",
        )
        post.object("mixed_basis", message, "法55条4項2号", field)
        return Quantity(0)
    basis, terms = bases[0], post.books.terms
    stated, exact = quantity(spec.levels().get(basis)), actuarial.get(basis, UNKNOWN)
    if not well_formed(post, spec, field, basis):
        return Quantity(0)
    if basis == "member" and terms.payments_per_year is None:
        post.require(
            "payments_per_year", Text("an amount per member is per payment", "1人あたりの額は1回の拠出額です")
        )
    if kind == "normal":
        post.within(
            LEVEL[basis],
            stated,
            amortisation.rule_level(exact, basis, None),
            None,
            amortisation.ROUNDING,
            field,
        )
    liability = post.derived.get("past_service_liability") if kind == "normal" else None
    inputs = post.facts.plus(
        payroll_pv=spec.payroll_pv,
        member_pv=spec.member_pv,
        past_service_liability=liability and post.facts["past_service_liability"],
    )
    inputs.update({LEVEL[basis]: post.here(stated), ACTUARIAL_LEVEL[basis]: post.here(exact)})
    sheet = amortisation.normal_level(inputs, basis, spec.rounding)
    if len(sheet.lines) > 1:
        post.adopt(sheet)
    moment, level = start_of(spec.start or start), max(sheet[LEVEL[basis]].value or 0, 0)
    layer = LevelLayer(
        kind,
        "level",
        basis,
        level,
        moment,
        FOREVER,
        terms.payments_per_year or 1,
        post.seq,
        terms.arrears,
        actuarial=exact.value,
    )
    old = (replace(old, end=min(old.end, moment)) for old in post.books.layers(kind))
    keep(post, kind, (*old, layer))
    return sheet["negative_adjustment"].otherwise(0)


def open_contributions(post: Posting, event: Opening) -> None:
    """An opening's schedules are running ones: `years` counts from their own `start`."""
    day = event.date
    for kind in ("normal", "admin"):
        if spec := getattr(event, f"{kind}_contribution"):
            set_ongoing(post, kind, spec, day)
    for kind in FUNDED:
        name, spec = f"{kind}_contribution_pv", getattr(event, f"{kind}_contribution")
        stated = getattr(event, name)
        if spec is None:
            post.set(name, stated or 0)
            continue
        design = replace(design_for(post, kind, spec, day, day + DAY, post.here(stated)), binding=False)
        # A level derived from the stated value differs from it by its own rounding, which is no finding.
        set_schedule(design)
        if stated is not None and not spec.levels():
            post.set(name, stated)
        else:
            require_for_value(post, name, enter_value(post, kind, day, stated, event.unit_size))


def require_for_value(post: Posting, name: str, missing: list[str]) -> None:
    for wanted in () if post.refused else missing:
        why = Text("the {term} is calculated from it", "{term}の算定に必要です", term=label(name))
        post.require(wanted, why, "実務基準 第4節1(1)")


def check_starts(
    post: Posting, event: Contributions, earliest: date, latest: date | None, article: str | None
) -> None:
    for name in Contributions.model_fields:
        start = getattr(getattr(event, name), "start", None)
        if start and not earliest <= start <= (latest or date.max):
            message = Text(
                "The {what} cannot start on {start}. The nearest lawful date is {nearest}.",
                "{what}の適用開始日を{start}にはできません。認められる最も近い日は{nearest}です。",
                what=label(name),
                start=start,
                nearest=earliest if start < earliest else latest,
            )
            post.object("outside_limit", message, article, f"{name}.start", final=start < earliest)


def drop_finished(post: Posting, before: Fraction) -> None:
    for kind, layers in post.books.schedules.items():
        keep(post, kind, tuple(layer for layer in layers if layer.end > before))


def fill_next_contributions(post: Posting, facts: Facts, day: date) -> None:
    """From the schedules, unless stated. New ones count for the whole year, whenever they start (実務基準 第4節2(3))."""
    if facts["next_contributions"].known:
        return
    books, at = post.books, end_of(day)
    sheet, lines = Sheet("next_contributions"), []
    kinds: tuple[ContributionKind, ...] = ("normal", *FUNDED)
    for kind in kinds:
        layers = books.layers(kind)
        fresh = [layer.start for layer in layers if layer.role == "main" and layer.start > at]
        if fresh or kind == "normal" or not layers:
            amount = books.yearly(kind, max([at, *fresh]))
        else:
            payments = (
                Quantity(p.amount) for layer in layers for p in layer.payments(post.facts, at, at + 1)
            )
            amount = total(Quantity(0), *payments)
        lines.append(sheet.given(f"annual_{kind}_contribution", Quantity(amount.yen)))
    sheet.derive("next_contributions", total(*lines), "実務基準 第4節2(3)")
    if sheet["next_contributions"].known:
        facts["next_contributions"] = post.here(post.adopt(sheet)["next_contributions"])
