"""リスク対応掛金: its cap, its term, its order against the 特別掛金, and when it may change (規則46条の2)."""

from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.quantity import Quantity, larger, smaller
from ledger.core.text import Text
from ledger.core.worksheet import Facts
from ledger.events.fiscal import Recalculation
from ledger.events.schedules import Schedule
from ledger.plan.contributions.schedules.design import Design, whole_months
from ledger.plan.contributions.schedules.methods import layers_of
from ledger.plan.posting import Posting, said
from ledger.rules.calendar import last_day_before
from ledger.rules.layers import FOREVER, Layer, last_end, worth
from ledger.rules.recalculation import risk_funding_cap
from ledger.rules.reserve import net_liability

# The cases of 規則50条 other than 4号ニ, in which the contribution may be set afresh.
_FREE_TRIGGERS = ("merger", "split", "succession", "headcount", "benefit_change", "transfer", "other")


def risk_layers(design: Design, spec: Schedule) -> tuple[Layer, ...] | None:
    post = design.post
    old = [layer for layer in design.old_layers if layer.end > design.at]
    going_on = old if spec.layering == "separate" else [layer.until(design.start) for layer in old]
    counted = going_on if spec.layering == "separate" or not spec.immediate else []
    design = design.beside(counted)
    if design.nothing_to_fund:
        return tuple(going_on) if design.amount.positive else ()
    new = layers_of(design)
    if new is None:
        return None
    if spec.method != "declining_balance":
        least, most = (post.law.value(f"risk_years_{bound}", design.day) for bound in ("min", "max"))
        years = new[0].end - design.start
        if (
            old
            and spec.layering != "separate"
            and worth(old, post.facts, design.at).exceeds(worth([*going_on, *new], post.facts, design.at))
        ):
            # Our reading: a cut may keep its end date, however near.
            least = smaller(least, whole_months(Quantity((last_end(old) or design.start) - design.start)))
        post.within(
            "risk_years",
            years,
            least if design.binding else 0,
            most,
            design.article(1),
            f"{design.field}.years",
        )
    return (*going_on, *new)


def check_cap(post: Posting, amount: Quantity, cap: Quantity, field: str) -> bool:
    if not amount.exceeds(cap):
        return True
    return not post.object(
        RISK_FUNDING_ABOVE_CAP, field=field, amount=said("amount", amount), cap=said("amount", cap)
    )


def check_carried(post: Posting, event: Recalculation, old: Quantity, cap: Quantity) -> None:
    if (event.trigger or "periodic") == "periodic" and old.exceeds(cap):
        post.object(
            RISK_CONTRIBUTION_MUST_BE_CUT,
            field="risk_funding",
            old=said("amount", old),
            cap=said("amount", cap),
        )


def headroom(facts: Facts, risk_pv: Quantity) -> Quantity:
    """財政悪化リスク相当額 less 対応後リスク充足額 (規則46条の2第2項第3号)."""
    adequacy = facts["actuarial_assets"] + facts["special_contribution_pv"] + risk_pv - net_liability(facts)
    return larger(facts["deterioration_risk"] - larger(adequacy, 0), 0)


def check_change(post: Posting, event: Recalculation, old: Quantity, new: Quantity, cap: Quantity) -> None:
    """規則46条の2第2項. A bare present value may hide a reason that the ledger cannot see, so it gets a finding."""
    facts, trigger, article = post.facts, event.trigger or "periodic", "規則46条の2第2項"
    if not old.positive or trigger in _FREE_TRIGGERS or (trigger == "periodic" and old.exceeds(cap)):
        return
    slack = event.unit_size
    least = larger(old - larger(facts["special_contribution_pv"] - facts["unamortised_pv"], 0), 0)
    most = old + larger(headroom(facts, old) - facts["risk_headroom"], 0) if trigger == "periodic" else old
    unknown = (new.exceeds(old + slack) and not most.known) or (old.exceeds(new + slack) and not least.known)
    if unknown:
        _note_unchecked(post)
    elif new.exceeds(most + slack) or least.exceeds(new + slack):
        message = Text(
            "A running リスク対応掛金 changes only for the reasons in the ordinance. With this trigger its present value "
            "may be {least} to {most}, not {new}. If an event of 規則50条 applies, state it as `trigger`.",
            "拠出中のリスク対応掛金は、規則が定める事由がなければ変更できません。この再計算で認められる現価は"
            "{least}から{most}までです（入力は{new}）。規則50条の事由があれば、再計算の事由に入力してください。",
            least=said("amount", least),
            most=said("amount", most),
            new=said("amount", new),
        )
        if event.risk_contribution or post.before.layers("risk"):
            post.object("risk_contribution_fixed", message, article, "risk_funding")
        else:
            post.warn("risk_contribution_changed", message, article)
    elif (
        event.risk_contribution
        and event.risk_contribution.layering != "separate"
        and post.before.layers("risk")
        and not old.exceeds(new + slack)
    ):
        post.object(INCREASE_IS_ADDED, article=f"{article}第3号", field="risk_contribution.layering")


def check_addition(post: Posting, event: Recalculation, old: Quantity) -> None:
    """規則46条の2第2項3号: at a periodic recalculation, by no more than the uncovered risk has risen."""
    facts, article = post.facts, "規則46条の2第2項第3号"
    if not old.positive:
        return
    if (event.trigger or "periodic") != "periodic":
        post.object(ADDED_ONLY_IF_PERIODIC, article=article, field="added_risk_funding")
    elif (rise := larger(headroom(facts, old) - facts["risk_headroom"], 0)).known:
        post.within(
            "added_risk_funding", event.added_risk_funding, None, rise + (event.unit_size - 1), article
        )
    else:
        _note_unchecked(post)


def _note_unchecked(post: Posting) -> None:
    post.warn(RISK_CHANGE_UNCHECKED)


def check_order(post: Posting, at: Fraction) -> None:
    """規則46条の2第4項: the リスク対応掛金 outlasts the 特別掛金."""
    books, article = post.books, "規則46条の2第4項"
    if not (post.facts["special_contribution_pv"].positive and post.facts["risk_contribution_pv"].positive):
        return
    special_end, risk_end = last_end(books.layers("special")), last_end(books.layers("risk"))
    if special_end is None and risk_end is None:
        return
    if special_end is None or risk_end is None or special_end == FOREVER:
        post.warn(ORDER_UNCHECKED, article=article)
    elif risk_end <= special_end:
        start = max([at, *(layer.start for layer in books.layers("risk") if layer.role == "main")])
        post.object(
            RISK_MUST_OUTLAST_SPECIAL,
            article=article,
            field="risk_contribution",
            risk=last_day_before(risk_end),
            special=last_day_before(special_end),
            years=said("years", whole_months(Quantity(special_end - start)) + Fraction(1, 12)),
        )


def check_between_recalculations(post: Posting, old: Quantity) -> None:
    new = post.facts["risk_contribution_pv"]
    if new.exceeds(old):
        check_cap(post, new, risk_funding_cap(post.facts)["risk_funding_cap"], "risk_contribution_pv")
    message = Text(
        "The リスク対応掛金 changes outside a recalculation. The ordinance allows a change only for the "
        "reasons that it lists, each of which is a 財政計算.",
        "再計算によらずリスク対応掛金が変わっています。規則が変更を認める事由は、いずれも財政計算を伴います。",
    )
    if post.before.layers("risk"):
        post.object("risk_contribution_fixed", message, "規則46条の2第2項", "risk_contribution")
    else:
        post.warn("risk_contribution_changed", message, "規則46条の2第2項")


RISK_FUNDING_ABOVE_CAP = Notice(
    "risk_funding_above_cap",
    "規則46条の2第1項第1号",
    "{amount} of risk funding (リスク対応額) is above the cap (上限リスク対応額) of {cap}.",
    "リスク対応額{amount}が、上限リスク対応額{cap}を超えています。",
)
RISK_CONTRIBUTION_MUST_BE_CUT = Notice(
    "risk_contribution_must_be_cut",
    "規則46条の2第3項",
    "The existing リスク対応掛金収入現価 of {old} is above the cap (上限リスク対応額) of {cap} and "
    "must be cut. State `risk_funding`, at most {cap}.",
    "現行のリスク対応掛金収入現価{old}が上限リスク対応額{cap}を超えるため、減額または終了が必要です。"
    "リスク対応額を{cap}以下で入力してください。",
)
INCREASE_IS_ADDED = Notice(
    "risk_contribution_fixed",
    None,
    "With this trigger the running リスク対応掛金 stays as it is, and an increase is added to it. "
    "State `layering: separate`.",
    "この再計算では拠出中のリスク対応掛金は据え置き、増額分を上乗せします。先発債務の扱いを「別建て」にしてください。",
)
ADDED_ONLY_IF_PERIODIC = Notice(
    "risk_contribution_fixed",
    None,
    "A リスク対応額 is added to the running one only at a periodic recalculation. In the cases of 規則50条, "
    "state the whole of it as risk_funding.",
    "拠出中のリスク対応掛金に上乗せできるのは、定例の再計算だけです。規則50条の事由による再計算では、"
    "リスク対応額の全体を入力してください。",
)
RISK_CHANGE_UNCHECKED = Notice(
    "risk_change_unchecked",
    "規則46条の2第2項",
    "The change of the リスク対応掛金 is not checked: the calculation that set the old one is not in the ledger.",
    "従前のリスク対応掛金を定めた財政計算が帳簿にないため、変更できる範囲を確認していません。",
)
ORDER_UNCHECKED = Notice(
    "order_unchecked",
    None,
    "Whether the リスク対応掛金 outlasts the 特別掛金 is not checked: one of the two terms is unknown.",
    "特別掛金かリスク対応掛金の残存期間が不明のため、両者の期間の順序を確認していません。",
)
RISK_MUST_OUTLAST_SPECIAL = Notice(
    "risk_must_outlast_special",
    None,
    "The リスク対応掛金 ends on {risk} and must outlast the 特別掛金, which ends on {special}. "
    "The nearest lawful 予定拠出期間 is {years}.",
    "リスク対応掛金（{risk}まで）は、特別掛金（{special}まで）より後に終わる必要があります。"
    "認められる最も近い予定拠出期間は{years}です。",
)
