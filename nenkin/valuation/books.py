"""A valuation as the figures of an event, and held against those that the ledger has."""

import json
from dataclasses import dataclass
from decimal import Decimal

from ledger.actuarial.funding import yearly_base
from ledger.actuarial.limits import INVENTED_MORTALITY
from ledger.core.findings import Finding, NotFound, Problem, Refused
from ledger.core.glossary import Figure, label, percent, spoken
from ledger.core.text import Text
from nenkin.files.parsing.fields import MAX_BASIS_TEXT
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
    differences, findings = [], []
    for name in _COMPARED:
        ours, theirs = figures[name], state.figures.get(name)
        exceptional = state.figures.get("exceptional_contribution_pv")
        if name == "actuarial_liability" and isinstance(ours, int) and isinstance(exceptional, int):
            ours += exceptional  # 実務基準 第4節1(1)
        if ours is None or theirs is None or isinstance(ours, str) or isinstance(theirs, str):
            differences.append(Difference(name, ours, theirs, None))
            continue
        differences.append(Difference(name, ours, theirs, ours - theirs))
        if ours != theirs:
            message = Text(
                "The {term} is recorded as {theirs}; the census gives {ours}.",
                "{term}の記録は{theirs}ですが、加入者データからの計算では{ours}です。",
                term=label(name),
                theirs=spoken(name, theirs),
                ours=spoken(name, ours),
            )
            findings.append(Finding("valuation_differs", "warning", message))
    if isinstance(recorded := state.figures.get("annual_normal_contribution"), int):
        findings += against_books(recorded, _least_contribution(run))
    return Reconciliation(state.plan, state.seq, state.head_hash, tuple(differences), tuple(findings))


def _least_contribution(run: Run) -> int:
    """A year's 標準掛金 at each section's 数理上掛金."""
    return sum(
        round(float(least_lawful(group.section, own.funding)) * yearly_base(group.section, group.staff).sum())
        for group, own in zip(run.groups, run.ongoing or (), strict=False)
        if own.funding
    )
