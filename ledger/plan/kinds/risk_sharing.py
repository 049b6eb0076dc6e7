"""リスク分担型企業年金: the contribution is fixed, and the benefits give way (規則25条の2, 46条の3, 55条3項)."""

from dataclasses import replace
from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import field_label, label
from ledger.core.quantity import UNKNOWN, ZERO, Quantity, rounded
from ledger.core.text import Text
from ledger.core.worksheet import Facts
from ledger.events.fiscal import Closing, ContributionChange, Opening, Recalculation
from ledger.events.life import ExitInputs, Termination
from ledger.events.parts import RiskInputs
from ledger.events.schedules import PresentValues
from ledger.plan.books import FIGURE_GROUPS
from ledger.plan.contributions import at_year_end, other_plan, parts, running, start_dates
from ledger.plan.contributions import recalculated_contributions as contributions
from ledger.plan.contributions.running import FUNDED, design_for, keep, set_schedule, stated_schedules
from ledger.plan.funding import revision
from ledger.plan.funding.adjustment import adjust_benefits
from ledger.plan.funding.lump_sums import find_exit_contribution
from ledger.plan.kinds.ordinary import Ordinary
from ledger.plan.posting import Posting, said
from ledger.plan.reserve import basis, valuation
from ledger.plan.reserve.smoothing import value_assets
from ledger.plan.reserve.valuation import Valuing
from ledger.rules import risk_sharing
from ledger.rules.calendar import end_of
from ledger.rules.layers import worth

ARTICLE = "規則46条の3"
_NEEDED = ("unadjusted_benefit_pv", "risk_sharing_contribution_pv", "deterioration_risk")
# The one present value of its contribution takes the place of these.
_ORDINARY = ("actuarial_liability", "normal_contribution_pv", *PresentValues.model_fields)
# The triggers by which an employer joins with a contribution of its own (3項).
_JOINING = ("merger", "succession", "transfer", "headcount", "other")


class RiskSharing(Ordinary):
    """Its schedules are the parts of its contribution: what the 標準掛金 and 補足掛金 would have been."""

    plan_kind = "risk_sharing"
    may_retain_reserve = False
    margins = ("margin_before_benefit_cut",)

    def open(self, post: Posting, event: Opening) -> None:
        self.refuse_foreign(post, event)
        if event.standard == "old" or event.simplified:
            _refuse_standard(post)
        at_year_end.open_contributions(post, event)
        for kind in FUNDED if event.normal_contribution else ():
            keep(post, kind, post.books.layers(kind))  # a part that is not stated does not exist
        post.state(deterioration_risk=event.deterioration_risk)
        if post.facts["current_adjustment_rate"].known:
            post.books.adjustment = {event.date: post.facts["current_adjustment_rate"]}
        self._value_year(post, event)
        self.estimate_year_end(post)

    def close(self, post: Posting, event: Closing) -> None:
        self.refuse_foreign(post, event)
        value_assets(post, event, required=True)
        basis.keep_interest_rate(post, event)
        basis.keep_deterioration_risk(post, event)
        self._value_year(post, event)

    def recalculate(self, post: Posting, event: Recalculation, base_date: date) -> None:
        converting = post.before.kind != "risk_sharing"
        afresh = _is_afresh(post, event)
        if event.standard == "old" or post.books.terms.simplified:
            _refuse_standard(post)
        post.forget("current_adjustment_rate", *_NEEDED[:2])
        post.state(**{name: getattr(event, name) for name in ("current_adjustment_rate", *_NEEDED[:2])})
        for name in ("retained_reserve", "top_up"):
            if getattr(event, name):
                post.warn(NOTHING_RETAINED, name=field_label(name))
        if afresh and event.normal_contribution_pv is not None:
            self._fix_as_ordinary(post, event, base_date)
        else:
            self.refuse_foreign(post, event)
            self.set_risk(post, event, base_date)
            _release_balances(post)
            for name in ("unamortised_pv", "unamortised_allowance"):
                if getattr(event, name):
                    post.warn(NOTHING_AMORTISED, name=field_label(name))
            _take_stated_schedules(post, event, base_date, afresh=afresh)
        self._value(post, event, base_date, reset=afresh)
        post.set("minimum_funding", post.facts["net_assets"])
        if afresh:
            _check_start(post, converting)

    def finish_recalculation(self, post: Posting, event: Recalculation, base_date: date) -> None:
        """Its 他制度掛金相当額 stands until the 標準掛金 part is set again (令和3年省令150号 12条1項2号)."""
        normal = post.books.layers("normal") != post.before.layers("normal") or (
            event.annual_normal_contribution
            not in (None, post.before.facts["annual_normal_contribution"].value)
        )
        if normal or _is_afresh(post, event):
            super().finish_recalculation(post, event, base_date)
        else:
            other_plan.enter_stated(post, event.other_plan_contribution)
            revision.remember_recalculated_base(post, event, base_date, scales=False)

    def revise_year(self, year: Facts, valued: Facts) -> None:
        year["minimum_funding"] = year["net_assets"]  # 規則55条3項

    def _fix_as_ordinary(self, post: Posting, event: Recalculation, base_date: date) -> None:
        """1項: the 標準掛金 and 補足掛金 that an ordinary plan would set, on the unadjusted benefits."""
        benefits = post.facts["unadjusted_benefit_pv"].otherwise(event.benefit_pv)
        post.set("unadjusted_benefit_pv", benefits)
        if post.before.kind == "risk_sharing":
            for kind in FUNDED:
                post.carry(f"{kind}_contribution_pv", ZERO)
            post.books.rescheduled = frozenset(kind for kind in FUNDED if post.books.layers(kind))
            post.before = replace(
                post.before, facts=post.books.successor().facts, rescheduled=post.books.rescheduled
            )
        ordinary = {
            "benefit_pv": benefits.yen,
            "trigger": "benefit_change",
            "retained_reserve": 0,
            "top_up": None,
        }
        self.set_contributions(post, event.model_copy(update=ordinary), base_date)
        for kind in FUNDED:
            if post.facts[f"{kind}_contribution_pv"].value == 0:
                keep(post, kind, ())
        name, stated = "risk_sharing_contribution_pv", event.risk_sharing_contribution_pv
        ours = post.adopt(risk_sharing.contribution_value(post.facts), name)[name]
        if stated is not None:
            post.set(name, stated)
            running.compare_with_schedule(post, name, stated, ours, valuation.rounding_allowed(event, 4))

    def _value_year(self, post: Posting, event: Opening | Closing) -> None:
        """A year known from a published summary has its reserve, and no 調整率."""
        if valuation.reported_reserve(event) is None or any(post.facts[name].known for name in _NEEDED[:2]):
            self._value(post, event, event.date)
            return
        post.forget(*_ORDINARY, "benefit_pv", *FIGURE_GROUPS["risk_sharing"])
        post.books.adjustment = {event.date: UNKNOWN}
        valuation.take_reported_reserve(post, event)

    def _value(self, post: Posting, event: Valuing, day: date, *, reset: bool = False) -> None:
        post.forget(*_ORDINARY, "benefit_pv")
        for name in ("net_assets", *_NEEDED):
            if not post.facts[name].known and (name in _NEEDED or isinstance(event, Opening)):
                post.require(
                    name,
                    Text("the 調整率 is calculated from it", "調整率の算定に必要です"),
                    risk_sharing.ARTICLE,
                )
        post.possible(
            "unadjusted_benefit_pv", post.facts["unadjusted_benefit_pv"], 1, None, risk_sharing.ARTICLE
        )
        adjust_benefits(post, day, event.yearly_benefit_pvs, reset=reset)
        _compare(post, event, "benefit_pv", risk_sharing.ARTICLE)
        self.evaluate(post)

    def derive_reserve(self, post: Posting, *, closing: bool) -> None:
        post.adopt(risk_sharing.reserve(post.facts), *valuation.DERIVED)

    def estimate_year_end(self, post: Posting) -> None:
        stated, assets = post.facts["minimum_funding"], post.facts["net_assets"]
        post.set("minimum_funding", assets)
        if stated.known and abs((stated - assets).yen or 0) * 1000 > (assets.yen or 0):
            post.warn(INPUT_NOT_USED, stated=said("amount", stated), assets=said("amount", assets))

    def minimum_funding_at_end(self, post: Posting, event: Termination) -> None:
        post.set("minimum_funding", event.minimum_funding)
        self.estimate_year_end(post)

    def find_exit_contribution(self, post: Posting, inputs: ExitInputs) -> None:
        """It has no 特別掛金 and is never short, so only what the event itself states can give a lump sum."""
        market = post.facts["net_assets"].yen if inputs.net_assets is None else inputs.net_assets
        valued = post.facts["actuarial_assets"].yen if inputs.net_assets is None else market
        valued = valued if inputs.actuarial_assets is None else inputs.actuarial_assets
        find_exit_contribution(
            post, inputs, special_contribution_pv=0, reserve=valued, minimum_funding=market
        )
        post.inform(EXIT_FROM_RISK_SHARING)

    def set_risk(self, post: Posting, event: Recalculation, base_date: date) -> None:
        """The 告示 for this kind is not on file, and the ordinary standard method does not apply."""
        for name in RiskInputs.model_fields:
            if getattr(event, name) is not None:
                _refuse_field(post, name)
        post.set("deterioration_risk", event.deterioration_risk)

    def allow_change(self, post: Posting, event: ContributionChange) -> None:
        for path, name, _ in stated_schedules(event):
            if name != "admin_contribution":
                _refuse_change(post, name, path)
        for prefix, holder, _ in (("", event, None), *parts.scheduled(post, event.parts)):
            for kind in FUNDED[:2]:
                if getattr(holder, f"{kind}_flexible_payment"):
                    _refuse_change(post, f"{kind}_contribution", f"{prefix}{kind}_flexible_payment")
        for name in _ORDINARY:
            if getattr(event, name, None) is not None:
                _refuse_field(post, name)

    def check_changed_risk(self, post: Posting, old: Quantity) -> None:
        """Any such change is refused already, or excused."""

    def refuse_foreign(self, post: Posting, event: Valuing) -> None:
        for name in _ORDINARY:
            if getattr(event, name):
                _refuse_field(post, name)

    def enter(self, post: Posting) -> None:
        if post.books.terms.simplified:
            _refuse_standard(post)
        super().enter(post)
        _release_balances(post)

    def leave(self, post: Posting) -> None:
        """Its contribution ends with it, but for what would have been the 標準掛金."""
        post.forget(*FIGURE_GROUPS["risk_sharing"], "current_adjustment_rate")
        post.books.adjustment = {}
        post.withdraw("benefits_adjusted")
        for kind in FUNDED:
            post.set(f"{kind}_contribution_pv", 0)
            keep(post, kind, ())


def _is_afresh(post: Posting, event: Recalculation) -> bool:
    """At the start, and at a change of benefit design (1項)."""
    return post.before.kind != "risk_sharing" or event.trigger == "benefit_change"


def _release_balances(post: Posting) -> None:
    """All of the assets are funds for benefits, so none of them can be set aside."""
    post.move(reserve_drawdown=post.facts["separate_reserve"], deficit_cleared=post.facts["carried_deficit"])
    post.state(separate_reserve=0, carried_deficit=0)


def _take_stated_schedules(post: Posting, event: Recalculation, base_date: date, *, afresh: bool) -> None:
    """Otherwise than afresh, only the 標準掛金 part changes, a level amount is added, or an employer joins (2項, 3項)."""
    start, at = start_dates.default_start(post, event, base_date), end_of(base_date)
    joining = {
        prefix
        for prefix, _, part in parts.scheduled(post, event.parts)
        if part.employer and part.key not in post.before.parts and event.trigger in _JOINING
    }
    for path, name, spec in () if afresh else stated_schedules(event):
        is_added = (
            path == "risk_contribution"
            and event.added_risk_funding
            and getattr(spec, "method", "") == "level"
        )
        is_free = name in ("normal_contribution", "admin_contribution") or path.removesuffix(name) in joining
        if not (is_added or is_free):
            _refuse_change(post, name, path)
    contributions.set_normal(post, event, base_date)
    post.state(risk_funding=event.risk_funding, added_risk_funding=event.added_risk_funding)
    for kind in FUNDED:
        if afresh:
            keep(post, kind, () if kind == "exceptional" or event.normal_contribution else None)
        parts.set_schedules_of_parts(post, event.parts, kind, base_date, start)
        if spec := getattr(event, f"{kind}_contribution"):
            amount = post.here(event.risk_funding) if kind == "risk" else UNKNOWN
            if kind == "risk" and event.added_risk_funding:
                spec = spec.model_copy(update={"layering": "separate"})
                amount = post.here(
                    rounded(worth(post.books.layers(kind), post.facts, at)) + event.added_risk_funding
                )
            set_schedule(design_for(post, kind, spec, base_date, start, amount), ZERO)
            if not afresh and kind not in post.before.schedules:
                keep(post, kind, None)  # beside parts that the books do not know


def _check_start(post: Posting, converting: bool) -> None:
    facts = post.facts
    if facts["unadjusted_benefit_pv"].exceeds(facts["benefit_funds"]):
        post.warn(
            LIABILITY_UNFUNDED,
            funds=said("amount", facts["benefit_funds"]),
            benefits=said("amount", facts["unadjusted_benefit_pv"]),
        )
    if converting and (0 - facts["excess_ratio"]).positive:
        post.warn(CONVERSION_CUTS_BENEFITS, ratio=said("excess_ratio", facts["excess_ratio"]))


def _compare(post: Posting, event: Valuing, name: str, article: str) -> None:
    stated, ours = getattr(event, name), post.facts[name]
    if stated is not None and abs((ours - stated).yen or 0) > valuation.rounding_allowed(event, 3):
        post.warn(
            REPORTED_DIFFERS,
            article=article,
            term=label(name),
            theirs=said(name, stated),
            ours=said(name, ours),
        )


def _refuse_change(post: Posting, name: str, path: str) -> None:
    post.object(RISK_SHARING_CONTRIBUTION_FIXED, field=path, thing=label(name))


def _refuse_field(post: Posting, name: str) -> None:
    post.object(NO_SUCH_FIELD, field=name, name=field_label(name))


def _refuse_standard(post: Posting) -> None:
    post.object(NO_SUCH_STANDARD, field="plan_kind")


INPUT_NOT_USED = Notice(
    "input_not_used",
    "規則55条3項",
    "The stated 最低積立基準額 of {stated} is not used. That of a リスク分担型企業年金 is its assets, {assets}.",
    "最低積立基準額の入力値{stated}は使っていません。リスク分担型企業年金では、積立金の額{assets}と同額になります。",
)
NOTHING_RETAINED = Notice(
    "input_not_used",
    "規則25条の2第1項2号",
    "{name} is not used. All the assets of a リスク分担型企業年金 are funds for benefits, so on our reading it "
    "carries no balance apart from them.",
    "{name}は使っていません。リスク分担型企業年金では積立金の全額が給付財源になるため、別途積立金や繰越不足金は持ち越しません（本製品の解釈）。",
)
NOTHING_AMORTISED = Notice(
    "input_not_used",
    f"{ARTICLE}第2項",
    "{name} is not used: this recalculation amortises no 過去勤務債務.",
    "この再計算では過去勤務債務を償却しないため、{name}は使っていません。",
)
EXIT_FROM_RISK_SHARING = Notice(
    "exit_from_risk_sharing",
    "法78条3項, 規則25条の2第2項",
    "A リスク分担型企業年金 has no 特別掛金 and no shortfall to share. If the exit would lower its ratios, the "
    "leavers may be given a 調整率 of their own, which the ledger does not calculate.",
    "リスク分担型企業年金には、分担する特別掛金や積立不足がありません。脱退で積立割合などが下がる場合は、"
    "資格を喪失する加入者の調整率を別に定めることができます（本製品では算定しません）。",
)
LIABILITY_UNFUNDED = Notice(
    "liability_unfunded",
    f"{ARTICLE}第1項",
    "The 調整率 starts at 1, but the funds for benefits of {funds} do not cover the benefits of {benefits}. "
    "The contribution has to amortise that gap.",
    "調整率は1.0から始まりますが、給付財源{funds}が調整前給付現価{benefits}に届きません。この差額を償却できる水準の掛金が必要です。",
)
CONVERSION_CUTS_BENEFITS = Notice(
    "conversion_cuts_benefits",
    "規則5条, 6条",
    "The 超過比率 is {ratio}. By a secondary source, converting with one below zero counts as a cut in benefits "
    "(給付減額), which needs its own consents.",
    "超過比率が{ratio}です。二次資料によれば、負のままの移行は給付減額に当たり、その同意手続が必要です。",
)
REPORTED_DIFFERS = Notice(
    "reported_differs",
    None,
    "The {term} is reported as {theirs}, but the ledger calculates {ours}.",
    "{term}の報告値は{theirs}ですが、帳簿の計算では{ours}です。",
)
RISK_SHARING_CONTRIBUTION_FIXED = Notice(
    "risk_sharing_contribution_fixed",
    f"{ARTICLE}第2項, 第3項",
    "The contribution of a リスク分担型企業年金 is fixed, and so is its {thing} part. "
    "Short of a change of benefit design, "
    "a recalculation may only change the 標準掛金 part, add a level added_risk_funding, or set one for "
    "an employer that joins.",
    "リスク分担型企業年金の掛金は固定で、{thing}に当たる部分も変更できません。給付設計の変更のほかに認められるのは、"
    "再計算での標準掛金部分の増減、均等に拠出するリスク対応額の追加、新しく加わる事業所の掛金の設定だけです。",
)
NO_SUCH_FIELD = Notice(
    "wrong_kind_of_plan",
    "規則45条1項",
    "A リスク分担型企業年金 has no {name} here. It states unadjusted_benefit_pv, risk_sharing_contribution_pv and its "
    "own deterioration_risk.",
    "リスク分担型企業年金では、ここに{name}を入力しません。調整前給付現価、リスク分担型企業年金掛金収入現価と、"
    "算定済みの財政悪化リスク相当額を入力します。",
)
NO_SUCH_STANDARD = Notice(
    "wrong_kind_of_plan",
    "規則25条",
    "A リスク分担型企業年金 can be on neither the old standard (旧基準) nor the simplified one (簡易な基準). "
    "A plan that was simplified states `simplified: no` in a terms change first.",
    "リスク分担型企業年金は、旧基準や簡易な基準では実施できません。簡易な基準だった制度は、先に規約変更でその適用をやめます。",
)
