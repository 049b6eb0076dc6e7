"""The moments of a plan's latest year, kept apart: as closed, after a recalculation, and now.

The books carry a closing's test results beside balances that later events have moved. Read as one set they
mislead: a recalculation that amortises a deficit leaves 純資産額 = 責任準備金 beside a ratio of 0.93.
"""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ledger.core.glossary import Figure
from ledger.events.fiscal import Appropriation, Opening, Recalculation
from ledger.plan.books import FIGURE_GROUPS, FIGURES
from ledger.plan.evolve import Step
from ledger.plan.handlers.recalculation import RECALCULATION_NOT_REFLECTED
from projections.viewpoint import Viewpoint

MomentKind = Literal["opening", "closing", "appropriation", "recalculation", "later", "ending"]

# The contributions in force belong to a day, and not to any valuation.
_NAMES = tuple(name for name in FIGURES if name not in FIGURE_GROUPS["contributions"])
# Only a closing runs the tests. A later event may restate what they used, and it is then shown.
_TESTS = (
    "going_concern_ratio",
    "allowance",
    "recalculation_required",
    "minimum_funding",
    "closing_minimum_funding",
    "discontinuance_rate",
    "discontinuance_ratio",
    "funding_shortfall",
)
_VALUED = (*FIGURE_GROUPS["valuation"], *FIGURE_GROUPS["reserve"], *FIGURE_GROUPS["risk_sharing"])
_BALANCES = ("separate_reserve", "successor_reserve", "carried_deficit", "surplus", "awaiting_valuation")


@dataclass(frozen=True, slots=True)
class Moment:
    """`figures` has only what was measured for it. `valuation_stands`: the reserve waits for the next closing."""

    kind: MomentKind
    date: datetime.date
    valuation_date: datetime.date
    seq: int
    valuation_stands: bool
    figures: dict[str, Figure]


def moments(view: Viewpoint) -> tuple[Moment, ...]:
    """The latest closing or opening; the last recalculation that it does not reflect; the present, if it differs."""
    closed, *since = (step for step in view.timeline.steps if step.after.year_seq == view.books.year_seq)
    first = _moment(
        "opening" if isinstance(closed.entry.event, Opening) else "closing",
        closed,
        closed.after.figures(_NAMES),
    )
    if view.books.ended:
        return first, _moment("ending", since[-1], _at_the_end(view.books.figures(_NAMES)))
    found, last, reached = [first], first.figures, 0
    revalued = [n for n, step in enumerate(since) if _revalues(step)]
    if revalued:
        reached, last = revalued[-1] + 1, since[revalued[-1]].after.figures(_NAMES)
        found.append(_moment("recalculation", since[revalued[-1]], _without(last, first.figures, _TESTS)))
    rest = since[reached:]
    now = view.books.figures(_NAMES) if rest else last
    if now != last:
        stands = view.books.held is not None or any(isinstance(s.entry.event, Recalculation) for s in rest)
        figures = _without(now, first.figures, _TESTS)
        if stands:
            figures = _without(figures, last, tuple(name for name in _VALUED if name not in _BALANCES))
        figures = _without(figures, last, FIGURE_GROUPS["recalculation"])
        is_appropriation = all(isinstance(step.entry.event, Appropriation) for step in rest)
        found.append(_moment("appropriation" if is_appropriation else "later", rest[-1], figures, stands))
    return tuple(found)


def _revalues(step: Step) -> bool:
    return isinstance(step.entry.event, Recalculation) and all(
        finding.code != RECALCULATION_NOT_REFLECTED.code for finding in step.findings
    )


def _moment(kind: MomentKind, step: Step, figures: dict[str, Figure], stands: bool = False) -> Moment:
    return Moment(kind, step.entry.event.date, step.after.valuation_date, step.entry.seq, stands, figures)


def _without(
    figures: Mapping[str, Figure], earlier: Mapping[str, Figure], carried: tuple[str, ...]
) -> dict[str, Figure]:
    """Less those of `carried` that merely stand from the earlier moment."""
    return {name: value for name, value in figures.items() if name not in carried or value != earlier[name]}


def _at_the_end(figures: Mapping[str, Figure]) -> dict[str, Figure]:
    return {name: value for name, value in figures.items() if value is not None and name not in _BALANCES}
