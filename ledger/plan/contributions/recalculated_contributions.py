"""The contributions that a recalculation sets, in the standard's order: 標準, 特別, then リスク対応掛金."""

from datetime import date
from fractions import Fraction

from ledger.core.glossary import label
from ledger.core.quantity import UNKNOWN, Quantity, quantity
from ledger.core.text import Text
from ledger.events.fiscal import Recalculation
from ledger.plan.contributions import risk_contribution, running
from ledger.plan.contributions.running import design_for, enter_value, keep, require_for_value, set_schedule
from ledger.plan.posting import Posting, said
from ledger.plan.reserve import valuation
from ledger.rules import deadlines, recalculation
from ledger.rules.calendar import DAY, end_of
from ledger.rules.layers import ContributionKind, yearly_amount


def carried_value(post: Posting, kind: ContributionKind, base_date: date) -> Quantity:
    """What is left of a running contribution at the base date, at the new 予定利率 if its schedule is known."""
    name, before = f"{kind}_contribution_pv", post.before
    booked, same_day = before.facts[name], base_date == before.valuation_date
    unchanged = all(
        post.facts[n].value == before.facts[n].value for n in ("interest_rate", "payroll", "members")
    )
    if same_day and booked.known and (unchanged or not before.layers(kind)):
        if (
            booked.positive
            and before.facts["interest_rate"].known
            and post.facts["interest_rate"].value != before.facts["interest_rate"].value
        ):
            message = Text(
                "The {name} in the books is at the old 予定利率, and has no schedule to revalue. State it anew.",
                "帳簿の{name}は従前の予定利率による値で、再評価に使う掛金の拠出計画がありません。必要なら入力し直してください。",
                name=label(name),
            )
            post.inform("not_revalued", message, "実務基準 第3節2(4)")
        return booked
    sheet = running.scheduled_value(post, kind, base_date)
    if sheet is None:
        return booked if booked.value == 0 else UNKNOWN
    return post.here(post.adopt(sheet)[name] if len(sheet.lines) > 2 else sheet[name])


def require_current(post: Posting, name: str) -> None:
    why = Text("the books do not have its value at the base date", "計算基準日時点の値が帳簿にありません")
    post.require(name, why)


def check_start_dates(post: Posting, event: Recalculation, base_date: date) -> None:
    special_event = event.trigger not in (None, "periodic", "going_concern")
    latest = deadlines.latest_start(base_date, extended=special_event and base_date == post.before.year_end)
    if event.trigger == "going_concern":
        latest = deadlines.start_of_year_after_next(post.books.years, base_date)
    article = (
        "規則57条2項"
        if event.trigger == "going_concern"
        else "規則49条4号"
        if special_event
        else "規則49条3号"
    )
    running.check_starts(post, event, base_date + DAY, latest, article)


def set_exceptional(post: Posting, event: Recalculation, base_date: date) -> None:
    """First of all, because the 数理債務 includes it."""
    name, stated, spec = (
        "exceptional_contribution_pv",
        event.exceptional_contribution_pv,
        event.exceptional_contribution,
    )
    if spec is not None:
        set_schedule(design_for(post, "exceptional", spec, base_date, base_date + DAY, post.here(stated)))
        if stated is None:
            require_for_value(post, name, enter_value(post, "exceptional", base_date, None, 0))
    elif stated is None:
        post.carry(name, carried_value(post, "exceptional", base_date))
        if not post.facts[name].known:
            require_current(post, name)
    elif carried_value(post, "exceptional", base_date).value != stated:
        keep(post, "exceptional", None)
    if stated is not None:
        post.set(name, stated)


def set_ongoing(post: Posting, event: Recalculation, base_date: date) -> None:
    if event.admin_contribution:
        running.set_ongoing(post, "admin", event.admin_contribution, base_date + DAY)
    if event.normal_contribution is None:
        scheduled = yearly_amount(post.books.layers("normal"), post.facts, end_of(base_date))
        if event.annual_normal_contribution not in (None, scheduled.value):
            keep(post, "normal", None)
        return
    if event.annual_normal_contribution is None:
        post.forget("annual_normal_contribution")
    adjustment = running.set_ongoing(post, "normal", event.normal_contribution, base_date + DAY)
    if adjustment.value:
        # Lower contributions leave a larger 数理債務, which takes up the negative liability.
        facts = post.facts
        post.set("normal_contribution_pv", facts["normal_contribution_pv"] + adjustment)
        post.set("actuarial_liability", facts["actuarial_liability"] - adjustment)


def set_special(post: Posting, event: Recalculation, base_date: date, arising: Quantity) -> None:
    name, spec, amount = (
        "special_contribution_pv",
        event.special_contribution,
        post.facts["amount_to_amortise"],
    )
    if spec is None:
        post.set(name, quantity(event.special_contribution_pv).otherwise(amount))
        # A rounded rate leaves the present value a little off the liability, but not by this much.
        if (amount * Fraction(9, 10)).exceeds(post.facts[name]):
            message = Text(
                "The stated 特別掛金収入現価 of {stated} does not pay off the past service liability of {amount}.",
                "入力した特別掛金収入現価{stated}では、過去勤務債務の額{amount}を償却できません。",
                stated=said(name, post.facts[name]),
                amount=said(name, amount),
            )
            post.warn("special_contribution_differs", message, "規則46条1項")
        sheet = running.scheduled_value(post, "special", base_date)
        if sheet is None or sheet[name].value != post.facts[name].value:
            keep(post, "special", None)
        return
    if set_schedule(design_for(post, "special", spec, base_date, base_date + DAY, amount), arising):
        require_for_value(
            post,
            name,
            enter_value(post, "special", base_date, event.special_contribution_pv, event.unit_size),
        )
    else:
        post.set(name, amount)


def set_risk(post: Posting, event: Recalculation, base_date: date) -> None:
    name, spec = "risk_contribution_pv", event.risk_contribution
    sheet = post.adopt(
        recalculation.risk_funding_cap(post.facts), "adequacy_before_funding", "risk_funding_cap"
    )
    cap, old = sheet["risk_funding_cap"], carried_value(post, "risk", base_date)
    post.set("risk_funding", event.risk_funding)
    field = "risk_funding" if event.risk_funding is not None else name
    amount = post.here(getattr(event, field))
    if valuation.has_no_risk(post):
        post.set(name, 0)
        keep(post, "risk", None)
        return
    if spec is None and not amount.known:
        post.carry(name, old)
        if not old.known:
            require_current(post, name)
        risk_contribution.check_carried(post, event, old, cap)
    else:
        if spec is not None and not amount.known and not spec.levels():
            post.require(
                "risk_funding",
                Text("the schedule funds it", "リスク対応掛金の算定に必要です"),
                "規則46条の2第1項第1号",
            )
        elif spec is not None and set_schedule(
            design_for(post, "risk", spec, base_date, base_date + DAY, amount)
        ):
            require_for_value(
                post, name, enter_value(post, "risk", base_date, event.risk_contribution_pv, event.unit_size)
            )
        if spec is None or "risk" not in post.books.schedules:
            post.set(name, quantity(event.risk_contribution_pv).otherwise(amount))
        if spec is None and post.facts[name].value != old.value:
            keep(post, "risk", None)
        amount = amount.otherwise(post.facts[name])
        if post.facts[name].exceeds(amount * Fraction(11, 10)) and event.risk_contribution_pv is not None:
            amount, field = post.facts[name], name  # more than the rounding of a rate explains
        if risk_contribution.check_cap(post, amount, cap, field):
            risk_contribution.check_change(post, event, old, amount, cap)
        if amount.value != old.value:
            post.set("risk_headroom", risk_contribution.headroom(post.facts, post.facts[name]))
    if spec or event.special_contribution:
        risk_contribution.check_order(post, end_of(base_date))
