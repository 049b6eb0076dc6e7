"""The place that answers each finding, duty and refusal: an input, a form, or a page."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import choice_label, label
from ledger.core.text import Text, joined
from ledger.events.fiscal import STATED_TYPES, Closing, Opening, Recalculation
from projections.log import Log, LoggedEvent
from projections.obligations import Due


@dataclass(frozen=True, slots=True)
class Answer:
    """`path` is within the plan. An empty one stands for the form of the event concerned."""

    words: Text
    path: tuple[object, ...] = ()
    asks: tuple[str, ...] = ()
    writes: bool = True
    is_missing: bool = False  # the inputs are to be filled in, and not only looked at

    def address(self, url: Callable[..., str], plan: str, seq: int | None = None) -> str:
        path = self.path or ("events", seq or 0, "answer")
        latest = {"as_of": None, "known_at": None} if self.writes else {}
        return url("plans", plan, *path, ask=",".join(self.asks), **latest)


def _recording(type: str, *asks: str, words: Text | None = None) -> Answer:
    kind = choice_label("type", type)
    return Answer(words or Text("Record: {kind}", "{kind}を記録する", kind=kind), ("record", type), asks)


def _reading(page: str, en: str, ja: str) -> Answer:
    return Answer(Text(en, ja), (page,), writes=False)


_RECALCULATE, _WAIVE = _recording("recalculation"), _recording("recalculation_waiver")
_DECIDE = _recording(
    "contribution_change",
    "shortfall_contribution",
    words=Text("Record the 特例掛金 decided", "特例掛金の決定を記録する"),
)
_RECOVER = _recording(
    "contribution_change", "recovery_plan", words=Text("Record a recovery plan", "回復計画を記録する")
)
_CONTRIBUTIONS = _reading("contributions", "See the contributions", "掛金を見る")
_WORKSHEETS = _reading("explain", "See the worksheets", "計算過程を見る")
_REVIEW = Answer(Text("Review the input", "入力を見直す"))

# What the next step is, by the code of a finding, a duty or a refusal.
_NEXT: dict[str, tuple[Answer, ...]] = {
    code: answers
    for codes, answers in (
        ("closing closing_missing missing_year valuation_stale", (_recording("closing"),)),
        ("nothing_to_appropriate reserve_unknown", (_recording("closing"),)),
        ("appropriation not_appropriated", (_recording("appropriation"),)),
        ("going_concern_failed going_concern_recalculation periodic_recalculation", (_RECALCULATE,)),
        ("recalculation_overdue emergency_recalculation conversion_recalculation", (_RECALCULATE,)),
        (
            "conversion_not_recalculated drawdown_without_recalculation exit_from_risk_sharing",
            (_RECALCULATE,),
        ),
        ("headcount_changed headcount_recalculation transfer_recalculation", (_RECALCULATE, _WAIVE)),
        ("shortfall_range shortfall_decision shortfall_decision_overdue discontinuance_failed", (_DECIDE,)),
        ("shortfall_decision_outdated recovery_addition_due", (_DECIDE,)),
        ("recovery_behind recovery_expired recovery_not_revised", (_RECOVER,)),
        ("exit_still_scheduled", (_recording("contribution_change", "special_contribution"),)),
        ("report report_unfiled", (_recording("report_filing"),)),
        ("shortfall_payment shortfall_unpaid", (_recording("shortfall_payment"),)),
        ("lump_sum_payment termination_short", (_recording("lump_sum_payment"),)),
        ("other_plan_contribution", (_recording("contribution_change", "other_plan_contribution"),)),
        ("restated_after_sign_off moves_signed_off_year", (_recording("sign_off"),)),
        (
            "going_concern_within_allowance",
            (_reading("compare", "How far assets can fall", "下落余地を見る"),),
        ),
        ("ceiling_exceeded ceiling_deduction benefits_adjusted restated_by_erratum", (_WORKSHEETS,)),
        ("special_contribution_changed liability_not_revalued", (_CONTRIBUTIONS,)),
        ("year_restated not_approved", (_reading("assurance", "See the sign-offs", "確認・証憑を見る"),)),
        ("plan_ended possible_duplicate exception", (_reading("events", "See the events", "記録を見る"),)),
    )
    for code in codes.split()
}
# The inputs that settle a finding, where it does not name them itself.
_INPUTS = {
    "pending_taken_as_nil": ("pending_shortfall_contribution",),
    "floor_rate_unknown": ("floor_rate",),
    "reserve_as_reported": ("actuarial_liability",),
    "reported_unused": ("special_contribution_pv",),
    "needs_correcting": ("special_contribution_pv",),
    "no_base_to_scale": ("minimum_funding",),
    "scaling_meaningless": ("minimum_funding",),
    "allowance_unchecked": ("annual_normal_contribution",),
    "outlook_not_restated": ("next_contributions",),
}
_TO_REVIEW = {
    "unit_mistake": "unit",
    "accounts_differ": "accounts",
    "income_differs": "accounts.contribution_income",
    "sub_accounts_differ": "accounts.sub_accounts",
    "asset_mix_differs": "asset_mix",
    "deterioration_risk_differs": "deterioration_risk",
    "actuarial_assets_differ": "actuarial_assets",
    "allowance_differs": "allowance",
    "allowance_above_limit": "allowance",
    "lump_sum_assumed": "special_contribution.lump_sum_finish",
    "prior_ratios_differ": "prior_discontinuance_ratios",
    "successor_reserve_differs": "successor_reserve",
}
_OF_THE_YEAR = {*Closing.model_fields, *Recalculation.model_fields}


def _entering(names: Sequence[str]) -> Iterator[Answer]:
    own = tuple(name for name in names if name in _OF_THE_YEAR)
    if own:
        words = Text("Enter the {f}", "{f}を入力する", f=joined(map(label, own), ", ", "・"))
        yield Answer(words, (), own, is_missing=True)
    if earlier := tuple(name for name in names if name not in own and name in Opening.model_fields):
        yield _in_the_opening(*earlier)


def _in_the_opening(*names: str) -> Answer:
    fields = joined(map(label, names), ", ", "・")
    words = Text("Add the {f} to the opening", "開始残高に{f}を追加する", f=fields)
    return Answer(words, ("events", 0, "answer"), names, is_missing=True)


def answers_to(what: Finding | Due | Problem) -> tuple[Answer, ...]:
    if isinstance(what, Problem):
        if what.code == "missing_figure" and what.field in Opening.model_fields:
            return (_in_the_opening(what.field),)
        return _NEXT.get(what.code, ())
    if isinstance(what, Due):
        unknown = what.code == "periodic_recalculation" and what.about is None
        return (_in_the_opening("base_date"),) if unknown else _NEXT.get(what.code, ())
    if what.code == "schedule_dropped":
        return tuple(
            _entering(["risk_contribution" if "46条の2" in (what.article or "") else "special_contribution"])
        )
    if what.code == "old_schedule_unknown":
        return (_in_the_opening("special_contribution"),)
    if found := _NEXT.get(what.code) or tuple(_entering(what.asks or _INPUTS.get(what.code, ()))):
        return found
    if what.code in _TO_REVIEW:
        return (Answer(_REVIEW.words, (), (_TO_REVIEW[what.code],)),)
    return () if what.seq is None else (_REVIEW if what.severity == "warning" else _WORKSHEETS,)


def event_with_input(log: Log, seq: int, path: str) -> LoggedEvent:
    """The event in force whose form has the input: this one, its year's closing, or the opening."""
    in_force = sorted((e for e in log.events if e.status == "in_force"), key=lambda e: e.date, reverse=True)
    opening = [e for e in in_force if e.type == "opening"]
    own = opening[0] if not seq and opening else log.event(seq)
    while own.status == "corrected" and own.ended_by:
        own = log.event(own.ended_by)
    closings = [e for e in in_force if e.type == "closing" and e.date <= own.date]
    name = path.partition(".")[0] or "date"
    candidates = (e for e in (own, *closings[:1], *opening) if e.type in STATED_TYPES)
    return next((e for e in candidates if name in STATED_TYPES[e.type].model_fields), own)
