"""The contributions that a recalculation sets, in the standard's order: 標準, 特別, then リスク対応掛金."""

from datetime import date
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.core.quantity import UNKNOWN, ZERO, Quantity, larger, quantity
from ledger.core.text import Text
from ledger.events.fiscal import Recalculation
from ledger.plan.contributions import parts, risk_contribution, running
from ledger.plan.contributions.ongoing import set_ongoing
from ledger.plan.contributions.running import design_for, enter_value, keep, require_for_value, set_schedule
from ledger.plan.posting import Posting, said
from ledger.rules import deadlines
from ledger.rules.calendar import DAY, end_of
from ledger.rules.layers import ContributionKind, worth, yearly_amount


def carried_value(post: Posting, kind: ContributionKind, base_date: date) -> Quantity:
    """What is left of a running contribution at the base date, at the new 予定利率 if its schedule is known."""
    name, before = f"{kind}_contribution_pv", post.before
    booked, same_day = before.facts[name], base_date == before.valuation_date
    if kind in before.rescheduled:
        booked, same_day = UNKNOWN, False
    unchanged = post.books.parts == before.parts and all(
        post.facts[n].value == before.facts[n].value for n in ("interest_rate", "payroll", "members")
    )
    if same_day and booked.known and (unchanged or not before.layers(kind)):
        if (
            booked.positive
            and before.facts["interest_rate"].known
            and post.facts["interest_rate"].value != before.facts["interest_rate"].value
        ):
            post.inform(NOT_REVALUED, name=label(name))
        return booked
    sheet = running.scheduled_value(post, kind, base_date)
    if sheet is None:
        return booked if booked.value == 0 else UNKNOWN
    return post.here(post.adopt(sheet)[name] if len(sheet.lines) > 2 else sheet[name])


def require_current(post: Posting, name: str) -> None:
    why = Text("the books do not have its value at the base date", "計算基準日時点の値が帳簿にありません")
    post.require(name, why)


def default_start(post: Posting, event: Recalculation, base_date: date) -> date:
    """The day after the base date; or, once a year has closed since, the event's own day or the last lawful one."""
    if event.date <= post.books.years.after(base_date):
        return base_date + DAY
    return min(event.date, latest_start(post, event, base_date)[0])


def latest_start(post: Posting, event: Recalculation, base_date: date) -> tuple[date, str]:
    years = post.books.years
    if event.trigger == "going_concern":
        return deadlines.start_of_year_after_next(years, base_date), "規則57条2項"
    if event.trigger in (None, "periodic"):
        return deadlines.latest_start(base_date), "規則49条3号"
    return deadlines.latest_start(base_date, extended=base_date in years.ends), "規則49条4号"


def check_start_dates(post: Posting, event: Recalculation, base_date: date) -> None:
    latest, article = latest_start(post, event, base_date)
    if base_date < _RELIEF_YEAR[1] and latest >= _RELIEF_YEAR[0]:
        post.exceptions.offer(
            _DEFERRED_RISE, "normal_contribution", "special_contribution", "risk_contribution"
        )
    if event.trigger is None and base_date in post.books.years.ends:
        post.exceptions.offer(_LONGER_WITH_A_TRIGGER, "start")
    running.check_starts(post, event, base_date + DAY, latest, article)


def set_exceptional(post: Posting, event: Recalculation, base_date: date) -> None:
    """First of all, because the 数理債務 includes it."""
    name, start = "exceptional_contribution_pv", default_start(post, event, base_date)
    stated, spec = event.exceptional_contribution_pv, event.exceptional_contribution
    by_parts = parts.set_schedules_of_parts(post, event.parts, "exceptional", base_date, start)
    if spec is not None:
        set_schedule(design_for(post, "exceptional", spec, base_date, start, post.here(stated)))
    if spec is not None or by_parts:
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


def set_normal(post: Posting, event: Recalculation, base_date: date) -> None:
    start, adjustment = default_start(post, event, base_date), ZERO
    if event.admin_contribution:
        set_ongoing(post, "admin", event.admin_contribution, start)
    if event.normal_contribution:
        adjustment = set_ongoing(post, "normal", event.normal_contribution, start)
    if parts.set_ongoing_of_parts(post, event.parts, start) or event.normal_contribution:
        if event.annual_normal_contribution is None:
            post.forget("annual_normal_contribution")
    else:
        scheduled = yearly_amount(post.books.layers("normal"), post.facts, end_of(base_date))
        if event.annual_normal_contribution not in (None, scheduled.value):
            keep(post, "normal", None)
    if adjustment.value:
        # Lower contributions leave a larger 数理債務, which takes up the negative liability.
        facts = post.facts
        post.set("normal_contribution_pv", facts["normal_contribution_pv"] + adjustment)
        post.set("actuarial_liability", facts["actuarial_liability"] - adjustment)


def set_special(post: Posting, event: Recalculation, base_date: date, arising: Quantity) -> None:
    name, spec, stated = "special_contribution_pv", event.special_contribution, event.special_contribution_pv
    amount, start, at = (
        post.facts["amount_to_amortise"],
        default_start(post, event, base_date),
        end_of(base_date),
    )
    before = _value_of_parts(post, "special", base_date)
    by_parts = parts.set_schedules_of_parts(post, event.parts, "special", base_date, start)
    own = _value_of_parts(post, "special", base_date)
    if spec is None and not by_parts:
        post.set(name, quantity(stated).otherwise(amount))
        _drop_if_other(post, "special", base_date)
    elif spec is None or set_schedule(
        design_for(post, "special", spec, base_date, start, amount), arising - own + before
    ):
        common = worth(parts.own_layers(post, "special", None), post.facts, at)
        if spec is None and (own + common / 2).exceeds(amount):
            # The parts' schedules fund it all, so they take the place of the plan-wide one.
            keep(post, "special", tuple(layer for layer in post.books.layers("special") if layer.part))
        if not post.refused and not (stated is None and parts.require_part_bases(post, "special", base_date)):
            require_for_value(post, name, enter_value(post, "special", base_date, stated, event.unit_size))
    else:
        post.set(name, amount)
    if stated is not None or (spec is None and by_parts):
        _check_funded(post, name, amount, running.tolerance(post, amount, base_date, event.unit_size))


def set_risk(post: Posting, event: Recalculation, base_date: date) -> None:
    name, spec, start = "risk_contribution_pv", event.risk_contribution, default_start(post, event, base_date)
    cap, old = post.facts["risk_funding_cap"], carried_value(post, "risk", base_date)
    amount, field = _risk_funding(post, event, old)
    if spec and event.added_risk_funding is not None and spec.layering is None:
        spec = spec.model_copy(update={"layering": "separate"})
    by_parts = parts.set_schedules_of_parts(post, event.parts, "risk", base_date, start)
    if spec is None and not by_parts and not amount.known:
        post.carry(name, old)
        if not old.known:
            require_current(post, name)
        risk_contribution.check_carried(post, event, old, cap)
    else:
        if spec is not None and not amount.known and not spec.levels():
            why = Text("the schedule funds it", "リスク対応掛金の算定に必要です")
            post.require("risk_funding", why, "規則46条の2第1項第1号")
        elif set_schedule(design_for(post, "risk", spec, base_date, start, amount)) if spec else by_parts:
            require_for_value(
                post, name, enter_value(post, "risk", base_date, event.risk_contribution_pv, event.unit_size)
            )
        if (spec is None and not by_parts) or "risk" not in post.books.schedules:
            post.set(name, quantity(event.risk_contribution_pv).otherwise(amount))
        if spec is None and not by_parts and post.facts[name].value != old.value:
            _drop_if_other(post, "risk", base_date)
        amount = amount.otherwise(post.facts[name])
        if post.facts[name].exceeds(amount * Fraction(11, 10)) and event.risk_contribution_pv is not None:
            amount, field = post.facts[name], name  # so far above that it is the real amount
        elif spec is None or event.risk_contribution_pv is not None:
            _check_funded(post, name, amount, running.tolerance(post, amount, base_date, event.unit_size))
        if risk_contribution.check_cap(post, amount, cap, field):
            if event.added_risk_funding is None or (spec and spec.layering == "combined"):
                risk_contribution.check_change(post, event, old, amount, cap)
            else:
                risk_contribution.check_addition(post, event, old)
        if amount.value != old.value:
            post.set("risk_headroom", risk_contribution.headroom(post.facts, post.facts[name]))
    if spec or event.special_contribution or event.parts:
        risk_contribution.check_order(post, end_of(base_date))


def _risk_funding(post: Posting, event: Recalculation, old: Quantity) -> tuple[Quantity, str]:
    """The whole リスク対応額, and the field that gives it."""
    whole, added, spec = event.risk_funding, event.added_risk_funding, event.risk_contribution
    post.set("risk_funding", whole)
    if added is None:
        if whole is not None and spec and spec.layering == "separate" and old.positive:
            post.warn(
                RISK_FUNDING_IS_TOTAL,
                whole=said("amount", whole),
                old=said("amount", old),
                added=said("amount", larger(whole - old, 0)),
            )
        field = "risk_contribution_pv" if whole is None else "risk_funding"
        return post.here(getattr(event, field)), field
    post.set("added_risk_funding", added)
    if not old.known:
        require_current(post, "risk_contribution_pv")
    post.set("risk_funding", old + added)
    if whole is not None and abs((post.facts["risk_funding"] - whole).yen or 0) > event.unit_size:
        post.object(
            CONTRADICTION,
            field="risk_funding",
            old=said("amount", old),
            added=said("amount", added),
            whole=said("amount", whole),
        )
    return post.facts["risk_funding"], "added_risk_funding"


def _value_of_parts(post: Posting, kind: ContributionKind, day: date) -> Quantity:
    own = [layer for layer in post.books.layers(kind) if layer.part]
    return worth(own, post.facts, end_of(day)) if own else ZERO


def _drop_if_other(post: Posting, kind: ContributionKind, base_date: date) -> None:
    """A present value that the running schedule does not give leaves the new schedule unknown."""
    name, sheet = f"{kind}_contribution_pv", running.scheduled_value(post, kind, base_date)
    if sheet is not None and sheet[name].value == post.facts[name].value:
        return
    if sheet is not None and sheet[name].value != 0:
        post.warn(
            SCHEDULE_DROPPED,
            article="規則46条1項" if kind == "special" else "規則46条の2第1項",
            thing=label(f"{kind}_contribution"),
            now=said(name, post.facts[name]),
        )
    keep(post, kind, None)


def _check_funded(post: Posting, name: str, amount: Quantity, tolerance: Quantity) -> None:
    value, is_special = post.facts[name], name == "special_contribution_pv"
    if (amount - tolerance).exceeds(value) or value.exceeds(amount + 2 * tolerance):
        message = Text(
            "The {term} of {value} is not the {amount} that it has to fund. Rounding explains {tolerance} at most.",
            "{term}{value}が、その掛金で賄う額{amount}と一致しません。端数処理で説明できる差は{tolerance}までです。",
            term=label(name),
            value=said(name, value),
            amount=said(name, amount),
            tolerance=said(name, tolerance * (2 if value.exceeds(amount) else 1)),
        )
        code = "special_contribution_differs" if is_special else "present_value_differs"
        post.warn(code, message, "規則46条1項" if is_special else "規則46条の2第1項")


_RELIEF_YEAR = date(2021, 4, 1), date(2022, 3, 31)
_DEFERRED_RISE = Text(
    "規則 制定時附則14条 let a plan defer, for a year, a rise that was to start in FY2021.",
    "令和3年度に適用する掛金の引上げは、規則 制定時附則14条により1年間猶予できました。",
)
_LONGER_WITH_A_TRIGGER = Text(
    "After one of the events of 規則50条 they may start up to eighteen months after a year-end: state it as `trigger`.",
    "規則50条の事由による再計算なら、事業年度末から1年6か月まで認められます。再計算の事由を入力してください。",
)
NOT_REVALUED = Notice(
    "not_revalued",
    "実務基準 第3節2(4)",
    "The {name} in the books is at the old 予定利率, and has no schedule to revalue. State it anew.",
    "帳簿の{name}は従前の予定利率による値で、再評価に使う掛金の拠出計画がありません。必要なら入力し直してください。",
)
RISK_FUNDING_IS_TOTAL = Notice(
    "risk_funding_is_total",
    "規則46条の2第2項第3号",
    "The リスク対応額 of {whole} is the total, so the new layer funds {added} beside the running {old}. "
    "To add all of it, state it as added_risk_funding.",
    "リスク対応額{whole}は総額として扱い、拠出中の{old}に{added}を上乗せしています。"
    "全額を上乗せする場合は、「追加するリスク対応額」に入力してください。",
)
CONTRADICTION = Notice(
    "contradiction",
    None,
    "The running {old} and the added {added} do not make the stated リスク対応額 of {whole}. "
    "State only one of the two.",
    "拠出中の{old}と追加する{added}の合計が、リスク対応額{whole}と一致しません。どちらか一方だけを入力してください。",
)
SCHEDULE_DROPPED = Notice(
    "schedule_dropped",
    None,
    "The running {thing} leaves the books: its present value becomes {now}, and no new schedule is stated.",
    "新しい{thing}の入力がないため、適用中の{thing}は帳簿から外れます。収入現価は{now}になります。",
)
