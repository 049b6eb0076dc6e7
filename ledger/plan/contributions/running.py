"""Keeping the schedules in the books, and the present values that they give."""

from dataclasses import replace
from datetime import date
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.core.quantity import UNKNOWN, Quantity, rounded
from ledger.core.text import Text
from ledger.core.worksheet import Sheet, missing_inputs
from ledger.events.parts import Stated
from ledger.events.schedules import (
    Contributions,
    Exceptional,
    Finite,
    Level,
    Schedule,
    SpecialSchedule,
)
from ledger.plan.contributions.risk_contribution import risk_layers
from ledger.plan.contributions.schedules.design import Design
from ledger.plan.contributions.schedules.methods import layers_of
from ledger.plan.contributions.special_contribution import special_layers
from ledger.plan.posting import Posting, said
from ledger.rules import amortisation, deadlines
from ledger.rules.calendar import DAY, end_of, start_of
from ledger.rules.layers import (
    STANDARD,
    ContributionKind,
    Layer,
    has_payments,
    key_of,
    present_value,
    worth,
)

FUNDED: tuple[ContributionKind, ...] = ("special", "risk", "exceptional")
_SCHEDULES = tuple(Contributions.model_fields)


def keep(
    post: Posting, kind: ContributionKind, layers: tuple[Layer, ...] | None, beside: tuple[Layer, ...] = ()
) -> None:
    """None: the schedule is not known, and present values must be stated from here on. `beside` are kept already."""
    others = {name: kept for name, kept in post.books.schedules.items() if name != kind}
    live = None if layers is None else tuple(layer for layer in layers if layer.end > layer.start)
    post.books.schedules = others if live is None else {**others, kind: beside + live}


def scheduled_value(post: Posting, kind: ContributionKind, day: date) -> Sheet | None:
    """The present value at the end of that day, at the 予定利率 now in the books."""
    if kind not in post.books.schedules:
        return None
    return present_value(post.books.layers(kind), kind, post.facts, end_of(day))


def enter_value(post: Posting, kind: ContributionKind, day: date, stated: int | None, unit: int) -> list[str]:
    """A stated value stands, and a difference is a finding. Returns what is missing if it stays unknown."""
    name, sheet = f"{kind}_contribution_pv", scheduled_value(post, kind, day)
    ours = sheet[name] if sheet else UNKNOWN
    if sheet and ours.known and has_payments(sheet):
        post.adopt(sheet)
    if stated is None:
        post.set(name, ours)
        return [] if ours.known else missing_inputs(ours) or [name]
    post.set(name, stated)
    compare_with_schedule(post, name, stated, ours, unit)
    return []


def compare_with_schedule(post: Posting, name: str, stated: int, ours: Quantity, unit: int) -> None:
    if ours.yen is not None and abs(ours.yen - stated) > unit:
        post.warn(PRESENT_VALUE_DIFFERS, term=label(name), stated=said(name, stated), ours=said(name, ours))


def booked_value(post: Posting, kind: ContributionKind) -> Quantity:
    """At the latest valuation, by the contributions now in force."""
    books = post.books
    if kind not in books.rescheduled:
        return post.facts[f"{kind}_contribution_pv"]
    sheet = scheduled_value(post, kind, books.valuation_date)
    return Quantity(sheet[f"{kind}_contribution_pv"].value) if sheet else UNKNOWN


def set_schedule(design: Design, arising: Quantity = UNKNOWN) -> bool:
    """In place of those of its own part. The other parts' go on."""
    spec, post = design.spec, design.post
    if isinstance(spec, SpecialSchedule):
        layers = special_layers(design, spec, arising)
    elif isinstance(spec, Schedule):
        layers = risk_layers(design, spec)
    else:
        layers = _exceptional_layers(design)
    own = key_of(design.part)
    others = tuple(layer for layer in post.books.layers(design.kind) if key_of(layer.part) != own)
    keep(post, design.kind, layers, others)
    return layers is not None


def _exceptional_layers(design: Design) -> tuple[Layer, ...] | None:
    spec, post = design.spec, design.post
    assert isinstance(spec, Exceptional)
    base = (None if design.binding else post.books.base_date) or design.day
    latest = deadlines.latest_start(deadlines.latest_next_base_date(base, post.law)) - DAY
    if spec.until > latest:
        post.object(ENDS_TOO_LATE, field=f"{design.field}.until", latest=latest)
    old = tuple(layer.until(design.start) for layer in design.old_layers)
    new = layers_of(design.beside(old))
    return None if new is None else (*old, *new)


def design_for(
    post: Posting, kind: ContributionKind, spec: Finite, day: date, start: date, amount: Quantity
) -> Design:
    """Unless a level is stated to decide it, a schedule funds `amount`, less what the parts' own schedules do."""
    design = Design(post, kind, spec, day, start_of(spec.start or start), amount)
    own = [layer for layer in post.books.layers(kind) if layer.part]
    return (
        replace(design, amount=post.here(amount - rounded(worth(own, post.facts, design.at))))
        if own
        else design
    )


def require_for_value(post: Posting, name: str, missing: list[str]) -> None:
    for wanted in () if post.refused else missing:
        why = Text("the {term} is calculated from it", "{term}の算定に必要です", term=label(name))
        post.require(wanted, why, "実務基準 第4節1(1)")


def stated_schedules(event: Stated) -> list[tuple[str, str, Level]]:
    """The path, the name and the schedule of each contribution that an event states, for the plan or for a part."""
    found = [(name, name, spec) for name, spec in event.among(_SCHEDULES).items()]
    for number, part in enumerate(event.__dict__.get("parts") or (), 1):
        found += ((f"parts.{number}.{name}", name, spec) for name, spec in part.among(_SCHEDULES).items())
    return found


def check_starts(
    post: Posting, event: Contributions, earliest: date, latest: date | None, article: str | None
) -> None:
    for path, name, spec in stated_schedules(event):
        start = spec.start
        if start and not earliest <= start <= (latest or date.max):
            post.object(
                WRONG_START,
                article=article,
                field=f"{path}.start",
                final=start < earliest,
                thing=label(name),
                start=start,
                nearest=earliest if start < earliest else latest,
            )


def drop_finished(post: Posting, before: Fraction) -> None:
    for kind, layers in post.books.schedules.items():
        running = [layer for layer in layers if layer.end > before]
        if len(running) < len(layers):
            keep(post, kind, tuple(running))


def tolerance(post: Posting, amount: Quantity, day: date, unit: int) -> Quantity:
    """How far rounding a rate half up can move a present value. Rounding it up can move it twice as far."""
    return amortisation.rounding_reach(post.facts, amount, post.law, day) + unit


PRESENT_VALUE_DIFFERS = Notice(
    "present_value_differs",
    STANDARD,
    "The stated {term} of {stated} is used. The schedule gives {ours}.",
    "{term}には入力値{stated}を使っています。掛金の拠出計画から算定すると{ours}です。",
)
ENDS_TOO_LATE = Notice(
    "outside_limit",
    "規則47条",
    "The 特例掛金 ends the day before the next recalculation's contributions start. "
    "The latest lawful date is {latest}.",
    "特例掛金は、次回の再計算による掛金の適用日の前日までに終了します。認められる最も遅い日は{latest}です。",
)
WRONG_START = Notice(
    "outside_limit",
    None,
    "The {thing} cannot start on {start}. The nearest lawful date is {nearest}.",
    "{thing}の適用開始日を{start}にはできません。認められる最も近い日は{nearest}です。",
)
