"""A valuation as the figures of an event, and held against those of the ledger or of a report."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from ledger.actuarial.funding import yearly_base
from ledger.actuarial.limits import INVENTED_MORTALITY
from ledger.core.findings import Finding, NotFound, Problem, Refused
from ledger.core.glossary import TERMS, Figure, label, percent, spoken
from ledger.core.text import Text
from nenkin.files.parsing.fields import MAX_BASIS_TEXT, Field, FieldReader, Shape
from nenkin.files.source import Pairs
from nenkin.valuation.other_plan import NAMED_METHODS
from nenkin.valuation.rate_check import against_books, least_lawful
from nenkin.valuation.run import Run
from nenkin.valuation.totals import Figures
from projections.state import State

_COMPARED = (
    "members",
    "payroll",
    "discontinuance_rate",
    "minimum_funding",
    "interest_rate",
    "benefit_pv",
    "normal_contribution_pv",
    "actuarial_liability",
    "ceiling_liability",
)
_REPORTED = Shape.of([Field(name, TERMS[name].kind) for name in (*_COMPARED, "exceptional_contribution_pv")])
# 数理債務 is left to the ledger, which adds any 特例掛金収入現価 to the two parts.
_WRITTEN = (*(name for name in _COMPARED if name != "actuarial_liability"), "unrecognised_amount")


@dataclass(frozen=True, slots=True)
class Difference:
    """`difference` is computed less recorded."""

    name: str
    computed: Figure
    recorded: Figure
    difference: Figure


@dataclass(frozen=True, slots=True)
class Reconciliation:
    plan: str
    seq: int
    head_hash: str
    differences: tuple[Difference, ...]
    findings: tuple[Finding, ...]


def event_of(run: Run, figures: Figures, basis_text: str, kind: str, plan: str) -> dict[str, object]:
    if kind == "recalculation" and run.breaches:
        raise Refused(run.breaches)
    if departures := run.law.departures():
        own = {"own_rates": {name: value for name, _, value in departures}}
        basis_text = json.dumps(json.loads(basis_text) | own, ensure_ascii=False, separators=(",", ":"))
    if len(basis_text) > MAX_BASIS_TEXT:
        message = Text(
            "The basis is too long to be kept in an event.", "評価の前提が長すぎて、記録に含められません。"
        )
        raise Refused([Problem("too_long", message, field="valuation_basis")])
    event: dict[str, object] = {"plan": plan, "type": kind, "date": run.basis.day.isoformat()}
    if run.basis.mortality.invented:
        event["note"] = " ".join(INVENTED_MORTALITY.message.render(language) for language in ("ja", "en"))
    if run.basis.net_assets is not None or kind == "closing":
        event["net_assets"] = run.basis.net_assets
    for name in _WRITTEN:
        figure = figures[name]
        # The ceiling takes the greater of this and the 最低積立基準額, so below zero it counts as zero.
        if isinstance(figure, int):
            event[name] = max(figure, 0) if name == "ceiling_liability" else figure
        elif isinstance(figure, Decimal):
            event[name] = percent(figure)
    if (
        kind == "recalculation"
        and run.basis.method in NAMED_METHODS
        and figures["other_plan_contribution"] is not None
    ):
        event["other_plan_contribution"] = figures["other_plan_contribution"]
    if run.basis.floor_rate is not None:
        event["floor_rate"] = percent(run.basis.floor_rate)
    return event | {"census_sha256": run.census.sha256, "valuation_basis": basis_text}


def reconcile(run: Run, figures: Figures, state: State) -> Reconciliation:
    day = run.basis.day
    if state.valuation_date != day:
        message = Text(
            "The figures of plan {plan} at {as_of} are of the valuation at {recorded}, not at {day}.",
            "制度{plan}の{as_of}時点の数値は{recorded}の評価によるもので、計算基準日（{day}）と異なります。",
            plan=state.plan,
            as_of=state.as_of,
            recorded=state.valuation_date,
            day=day,
        )
        raise NotFound("no_valuation_on_date", message)
    differences = tuple(_differences(figures, state.figures))
    findings = [
        Finding("valuation_differs", "warning", _differs(each)) for each in differences if each.difference
    ]
    if isinstance(recorded := state.figures.get("annual_normal_contribution"), int):
        findings += against_books(recorded, _least_contribution(run))
    return Reconciliation(state.plan, state.seq, state.head_hash, differences, tuple(findings))


def against_report(figures: Figures, reported: Iterable[tuple[str, object]]) -> tuple[Difference, ...]:
    """Of the figures that are stated, which are read as those of an event are."""
    reader = FieldReader()
    stated = reader.group(_REPORTED, Pairs(reported), label("reported"))
    if reader.problems:
        raise Refused(reader.problems)
    return tuple(each for each in _differences(figures, stated) if each.name in stated)


def _differences(figures: Figures, others: Mapping[str, Figure]) -> Iterator[Difference]:
    for name in _COMPARED:
        ours, theirs, exceptional = figures[name], others.get(name), others.get("exceptional_contribution_pv")
        if name == "actuarial_liability" and isinstance(ours, int) and isinstance(exceptional, int):
            ours += exceptional  # 実務基準 第4節1(1)
        if ours is None or theirs is None or isinstance(ours, str) or isinstance(theirs, str):
            yield Difference(name, ours, theirs, None)
        else:
            yield Difference(name, ours, theirs, ours - theirs)


def _differs(found: Difference) -> Text:
    return Text(
        "The {term} is recorded as {theirs}; the census gives {ours}.",
        "{term}の記録は{theirs}ですが、加入者データからの計算では{ours}です。",
        term=label(found.name),
        theirs=spoken(found.name, found.recorded),
        ours=spoken(found.name, found.computed),
    )


def _least_contribution(run: Run) -> int:
    """A year's 標準掛金 at each section's 数理上掛金."""
    return sum(
        round(float(least_lawful(group.section, own.funding)) * yearly_base(group.section, group.staff).sum())
        for group, own in zip(run.groups, run.ongoing or (), strict=False)
        if own.funding
    )
