"""段階引上げ (規則46条1項4号)."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from ledger.core.quantity import UNKNOWN, Quantity, quantity, rounded_down, rounded_up
from ledger.core.text import Text
from ledger.events.schedules import Schedule
from ledger.plan.contributions.schedules.design import Design
from ledger.plan.contributions.schedules.level import level_layer
from ledger.rules import amortisation
from ledger.rules.amortisation import PLACES, places_of
from ledger.rules.calendar import day_at, start_of
from ledger.rules.layers import (
    LEVEL,
    Layer,
    worth,
)


def stepped_layers(design: Design, spec: Schedule, years: Fraction) -> tuple[Layer, ...] | None:
    """Steps with no level of their own are equal, and as large as it takes to fund the amount."""
    post, basis, article, steps = design.post, design.basis, design.article(4), spec.steps or ()
    stated = [quantity(step.levels().get(basis)) for step in steps]
    solving = not any(level.known for level in stated)
    if (
        not spec.levels()
        or not steps
        or any(s.start is None for s in steps)
        or not (solving or all(s.known for s in stated))
    ):
        why = Text(
            "give the first level, and each step's start with either every step's level or none",
            "最初の掛金と、各引上げの適用開始日が必要です。引上げ後の掛金は、全部入力するか全部省略します",
        )
        design.needs("steps", why, article)
        return None
    first = level_layer(replace(design, amount=UNKNOWN), years)
    moments = [start_of(step.start) for step in steps if step.start]
    if first is None or not _steps_on_time(design, moments, first.end):
        return None
    units = [replace(first, level=1, start=moment, role="step", actuarial=None) for moment in moments]
    wanted = design.amount - design.old_pv
    if solving:
        exact = (wanted - worth([first], post.facts, design.at)) / worth(units, post.facts, design.at)
        if design.lacks(exact):
            return None
        rises = [(rounded_down if design.kind == "risk" else rounded_up)(exact, PLACES[basis])] * len(steps)
    else:
        rises = [
            later - earlier for earlier, later in zip([Quantity(first.level), *stated], stated, strict=False)
        ]
    level, finest = Quantity(first.level), Fraction(10) ** -places_of(basis, Quantity(first.level), *stated)
    for index, rise in enumerate(rises):
        least, most = level + finest, level + rises[index - 1] if index else None
        level = level + rise
        if not post.within(LEVEL[basis], level, least, most, article, f"{design.field}.steps"):
            return None
    layers = (first, *(replace(unit, level=rise.value or 0) for unit, rise in zip(units, rises, strict=True)))
    if design.binding:
        slack = worth([replace(first, level=Fraction(10) ** -PLACES[basis])], post.facts, design.at)
        risk = design.kind == "risk"
        lowest, highest = (
            None if risk else rounded_up(wanted - slack / 2),
            rounded_down(wanted + slack) if risk else None,
        )
        pv = worth(layers, post.facts, design.at).yen
        post.within(
            f"{design.kind}_contribution_pv", pv, lowest, highest, f"{article}ロ", f"{design.field}.steps"
        )
    return layers


def _steps_on_time(design: Design, moments: list[Fraction], end: Fraction) -> bool:
    post, article = design.post, f"{design.article(4)}イ"
    latest = design.start + (post.law.value("step_years_max", design.day).value or 0)
    wrong = amortisation.irregular_step(design.start, moments)
    if wrong is not None:
        message = Text(
            "The step of {day} is out of rhythm. Steps come at equal intervals, the first no later than the rest.",
            "{day}の引上げが定期的ではありません。引上げは等間隔とし、初回までの期間はその間隔以内とします。",
            day=day_at(moments[wrong]),
        )
    elif moments[-1] > latest or moments[-1] >= end:
        message = Text(
            "The last step, on {day}, is too late. The latest lawful date is {latest}.",
            "最後の引上げ（{day}）が遅すぎます。認められる最も遅い日は{latest}です。",
            day=day_at(moments[-1]),
            latest=day_at(min(latest, end - Fraction(1, 12))),
        )
    else:
        return True
    in_order = all(earlier < later for earlier, later in pairwise([design.start, *moments, end]))
    return not post.object("outside_limit", message, article, f"{design.field}.steps", final=not in_order)
