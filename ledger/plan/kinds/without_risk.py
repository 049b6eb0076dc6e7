"""旧基準 and 簡易な基準, under which the 財政悪化リスク相当額 is zero by definition."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import field_label
from ledger.core.quantity import Quantity
from ledger.events.fiscal import Closing, Opening, Recalculation
from ledger.plan.contributions import other_plan
from ledger.plan.contributions.running import keep, stated_schedules
from ledger.plan.funding import revision
from ledger.plan.kinds.ordinary import Ordinary
from ledger.plan.posting import Posting
from ledger.plan.reserve.valuation import Valuing
from ledger.rules import simplified

_RISK_FIGURES = (
    "deterioration_risk",
    "asset_mix",
    "risk_funding",
    "added_risk_funding",
    "risk_contribution_pv",
)


class OldStandard(Ordinary):
    def compare_with_old_standard(self, post: Posting) -> None:
        post.state(old_standard_reserve=post.facts["reserve"], old_standard_surplus=post.facts["surplus"])

    def appropriate_on_old_standard(self, post: Posting, result: Quantity) -> None:
        post.set("old_standard_surplus", post.facts["old_standard_surplus"] - result)

    def open_risk(self, post: Posting, event: Opening) -> None:
        _refuse_risk_figures(post, event)
        post.set("deterioration_risk", 0)

    def keep_risk(self, post: Posting, event: Closing) -> None:
        _refuse_risk_figures(post, event)

    def set_risk(self, post: Posting, event: Recalculation, base_date: date) -> None:
        _refuse_risk_figures(post, event)
        post.set("deterioration_risk", 0)

    def fund_risk(self, post: Posting, event: Recalculation, base_date: date) -> None:
        post.set("risk_funding", event.risk_funding)
        post.set("risk_contribution_pv", 0)
        keep(post, "risk", None)

    def check_changed_risk(self, post: Posting, old: Quantity) -> None:
        if post.facts["risk_contribution_pv"].value:
            _refuse(post, "risk_contribution_pv", "risk_contribution_pv")


class Simplified(OldStandard):
    """規則52条, 65条, 66条."""

    def finish_recalculation(self, post: Posting, event: Recalculation, base_date: date) -> None:
        other_plan.set_again(post, event, base_date, simple=True)
        revision.remember_recalculated_base(post, event, base_date, scales=True)

    def estimate_year_end(self, post: Posting) -> None:
        facts = post.facts
        if facts["minimum_funding"].known or not facts["base_minimum_funding"].known:
            return
        post.adopt(simplified.scaled(facts, "minimum_funding"), "minimum_funding")
        post.set("minimum_funding_scaled", True)
        for name in ("actuarial_liability", "base_liability"):
            if (0 - facts[name]).positive:
                post.warn(SCALING_MEANINGLESS, name=field_label(name))

    def check_limits(self, post: Posting, event: Opening | Recalculation, base_date: date) -> None:
        """An opening's figures are of a 財政計算 before the books, so a breach there only warns."""
        law, facts = post.law, post.facts
        hold, members = (
            (post.doubt, "base_members") if isinstance(event, Opening) else (post.within, "members")
        )
        rate_limit = law.value("simplified_interest_limit", base_date)
        hold("interest_rate", facts["interest_rate"], None, rate_limit, "規則52条1項2号")
        hold(
            members, facts[members], None, law.value("simplified_members_limit", base_date) - 1, "規則52条1項"
        )


def _refuse_risk_figures(post: Posting, event: Valuing) -> None:
    for name, stated in event.among(_RISK_FIGURES).items():
        if stated:
            _refuse(post, name, name)
    for path, name, _ in stated_schedules(event):
        if name == "risk_contribution":
            _refuse(post, name, path)


def _refuse(post: Posting, name: str, path: str) -> None:
    post.object(NO_RISK_UNDER_THIS_STANDARD, field=path, name=field_label(name))


SCALING_MEANINGLESS = Notice(
    "scaling_meaningless",
    "規則65条",
    "A negative {name} gives no meaningful ratio to scale the 最低積立基準額 by. State that amount.",
    "{name}が負のため、最低積立基準額を比率で求めても意味のある額になりません。額を入力してください。",
)
NO_RISK_UNDER_THIS_STANDARD = Notice(
    "no_risk_under_this_standard",
    "実務基準 第4節1(1)①, 第5節1",
    "{name} does not exist under the old standard (旧基準) or the simplified one (簡易な基準). "
    "Leave it out, or record the recalculation that moved the plan to the new standard.",
    "旧基準・簡易な基準には{name}がありません。空欄にするか、新基準へ移行した再計算を先に記録してください。",
)
