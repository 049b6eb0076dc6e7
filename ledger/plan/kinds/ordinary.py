"""An ordinary plan on the new standard. Each other kind says how it differs from this."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import field_label
from ledger.core.quantity import Quantity
from ledger.core.text import Text
from ledger.core.worksheet import Facts
from ledger.events.fiscal import Closing, ContributionChange, Opening, Recalculation
from ledger.events.life import ExitInputs, Termination
from ledger.events.parts import PlanKind, RiskSharingInputs
from ledger.plan.books import FIGURE_GROUPS
from ledger.plan.contributions import (
    at_year_end,
    other_plan,
    past_service,
    recalculated_risk,
    risk_contribution,
)
from ledger.plan.contributions import recalculated_contributions as contributions
from ledger.plan.contributions.running import FUNDED, keep
from ledger.plan.funding import lump_sums, revision
from ledger.plan.posting import Posting
from ledger.plan.reserve import basis, valuation
from ledger.plan.reserve.smoothing import value_assets
from ledger.plan.reserve.valuation import OLD_STANDARD, Valuing
from ledger.rules import appropriation, recalculation, reserve


class Ordinary:
    plan_kind: PlanKind = "ordinary"
    may_retain_reserve = True
    # What a fall in its assets can bring about.
    margins: tuple[str, ...] = (
        "margin_before_deficit",
        "margin_before_recalculation",
        "margin_before_breach",
    )

    def open(self, post: Posting, event: Opening) -> None:
        self.refuse_foreign(post, event)
        at_year_end.open_contributions(post, event)
        self.open_risk(post, event)
        valuation.enter_liability(post, event)
        if not valuation.take_reported_reserve(post, event):
            self.evaluate(post)

    def close(self, post: Posting, event: Closing) -> None:
        self.refuse_foreign(post, event)
        if post.facts["benefit_funds"].known:  # a late recalculation has converted it since
            post.forget(*FIGURE_GROUPS["risk_sharing"])
        summary = event.actuarial_liability is None and event.benefit_pv is None
        value_assets(post, event, required=not summary)
        basis.keep_interest_rate(post, event)
        at_year_end.value_contributions(post, event, required=not summary)
        self.keep_risk(post, event)
        valuation.enter_liability(post, event)
        if valuation.reported_reserve(event) is None:
            valuation.require_valuation(post, summary)
        if not valuation.take_reported_reserve(post, event):
            self.evaluate(post, closing=True)

    def recalculate(self, post: Posting, event: Recalculation, base_date: date) -> None:
        self.refuse_foreign(post, event)
        self.set_contributions(post, event, base_date)
        self.evaluate(post)

    def finish_recalculation(self, post: Posting, event: Recalculation, base_date: date) -> None:
        """What later years and the employers go by."""
        other_plan.set_again(post, event, base_date, simple=False)
        revision.remember_recalculated_base(post, event, base_date, scales=False)

    def revise_year(self, year: Facts, valued: Facts) -> None:
        """The year-end as a recalculation restates it. One that closed as リスク分担型 had no 数理債務."""
        if year["benefit_funds"].known:
            year |= {name: valued[name] for name in ("actuarial_liability", "exceptional_contribution_pv")}

    def set_contributions(self, post: Posting, event: Recalculation, base_date: date) -> None:
        """In the standard's order: 標準, 特別, then リスク対応掛金."""
        contributions.set_exceptional(post, event, base_date)
        valuation.enter_liability(post, event)
        if event.actuarial_liability is None and event.benefit_pv is None:
            why = Text("a recalculation values the plan anew", "再計算では数理債務を算定し直します")
            post.require("actuarial_liability", why, "規則46条1項")
        arising = past_service.find_past_service_liability(post, event, base_date)
        self.set_risk(post, event, base_date)
        contributions.set_normal(post, event, base_date)
        contributions.set_special(post, event, base_date, arising)
        post.adopt(recalculation.risk_funding_cap(post.facts), "adequacy_before_funding", "risk_funding_cap")
        self.fund_risk(post, event, base_date)
        past_service.clear_deficit(post)

    def evaluate(self, post: Posting, *, closing: bool = False) -> None:
        """The reserve and the running result."""
        post.forget(*OLD_STANDARD)
        if post.books.held is not None:
            post.adopt(reserve.result_of_given_reserve(post.facts), "surplus")
        else:
            self.derive_reserve(post, closing=closing)

    def derive_reserve(self, post: Posting, *, closing: bool) -> None:
        valuation.evaluate(post, closing=closing)
        if post.facts["actuarial_liability"].known:
            self.compare_with_old_standard(post)

    def compare_with_old_standard(self, post: Posting) -> None:
        post.adopt(reserve.old_standard(post.facts), *OLD_STANDARD)

    def appropriate_on_old_standard(self, post: Posting, result: Quantity) -> None:
        post.adopt(appropriation.old_standard_result(post.facts, result), "old_standard_surplus")

    def estimate_year_end(self, post: Posting) -> None:
        """What the funding tests may take in place of a stated figure."""
        post.forget("base_funding_ceiling")  # only a 簡易な基準 plan scales it

    def minimum_funding_at_end(self, post: Posting, event: Termination) -> None:
        if event.minimum_funding is None:
            post.require(
                "minimum_funding", Text("the lump sum goes by it", "一括拠出額の算定に必要です"), "法87条"
            )
        post.set("minimum_funding", event.minimum_funding)

    def find_exit_contribution(self, post: Posting, inputs: ExitInputs) -> None:
        lump_sums.find_exit_contribution(post, inputs)

    def open_risk(self, post: Posting, event: Opening) -> None:
        post.state(deterioration_risk=event.deterioration_risk)
        self._check_risk_value(post)

    def keep_risk(self, post: Posting, event: Closing) -> None:
        basis.keep_deterioration_risk(post, event)
        if event.risk_contribution_pv:
            self._check_risk_value(post)

    def set_risk(self, post: Posting, event: Recalculation, base_date: date) -> None:
        basis.set_deterioration_risk(post, event, base_date)

    def fund_risk(self, post: Posting, event: Recalculation, base_date: date) -> None:
        recalculated_risk.set_risk(post, event, base_date)

    def allow_change(self, post: Posting, event: ContributionChange) -> None:
        """Before a change of contribution between recalculations."""

    def check_changed_risk(self, post: Posting, old: Quantity) -> None:
        risk_contribution.check_between_recalculations(post, old)

    def check_limits(self, post: Posting, event: Opening | Recalculation, base_date: date) -> None:
        """Whether the plan may be of this kind."""

    def enter(self, post: Posting) -> None:
        """On closing as this kind, with no recalculation that converted the plan."""
        for kind in FUNDED:
            keep(post, kind, None)

    def leave(self, post: Posting) -> None:
        """Before the plan turns into another kind."""

    def refuse_foreign(self, post: Posting, event: Valuing) -> None:
        for name in event.among(_RISK_SHARING):
            post.object(WRONG_KIND_OF_PLAN, field=name, name=field_label(name))

    def _check_risk_value(self, post: Posting) -> None:
        """No リスク対応額 can have been above the whole risk. A growing payroll may add a little to its value."""
        value, risk = post.facts["risk_contribution_pv"], post.facts["deterioration_risk"]
        if value.positive and value.exceeds(risk * 11 / 10):
            post.doubt("risk_contribution_pv", value, None, risk, "規則46条の2第1項第1号")


_RISK_SHARING = tuple(RiskSharingInputs.model_fields)
WRONG_KIND_OF_PLAN = Notice(
    "wrong_kind_of_plan",
    "規則25条4号",
    "{name} belongs to a リスク分担型企業年金. If the plan is one, state `plan_kind: risk_sharing` "
    "in its opening, or in the terms change or recalculation that converts it.",
    "{name}はリスク分担型企業年金の項目です。該当する場合は、開始残高、規約変更または再計算で、"
    "制度の種類を「リスク分担型」にしてください。",
)
