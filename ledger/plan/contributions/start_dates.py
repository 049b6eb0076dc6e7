"""When the contributions of a recalculation start (規則49条, 57条2項)."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.text import Text
from ledger.events.fiscal import Recalculation
from ledger.plan.contributions import running
from ledger.plan.posting import Posting
from ledger.rules import deadlines
from ledger.rules.calendar import DAY


def default_start(post: Posting, event: Recalculation, base_date: date) -> date:
    """The day after the base date; or, once a year has closed since, the event's own day or the last lawful one."""
    if event.date <= post.books.years.after(base_date):
        return base_date + DAY
    return min(event.date, latest_start(post, event, base_date)[0])


def last_to_start(post: Posting, event: Recalculation, base_date: date) -> date:
    stated = (spec.start for _, _, spec in running.stated_schedules(event) if spec.start)
    return max(stated, default=default_start(post, event, base_date))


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


def latest_approval(post: Posting, base_date: date) -> date:
    return max(deadlines.latest_start(base_date, extended=True), post.books.years.after(base_date))


def check_approved_in_time(post: Posting, event: Recalculation, base_date: date) -> None:
    """After its contributions are set. One that changes none has no start, and goes with a later report (規則51条)."""
    closing, (latest, article) = post.books.years.after(base_date), latest_start(post, event, base_date)
    specs = [spec for _, _, spec in running.stated_schedules(event)]
    if not closing < event.date <= latest_approval(post, base_date) or any(spec.start for spec in specs):
        return
    # On the last day itself, one that says neither why nor what it changes may only be dated a day late.
    if event.date < latest or (event.date == latest and (event.trigger or specs)):
        return
    values = (f"{kind}_contribution_pv" for kind in running.FUNDED)
    if specs or any(post.facts[name].value != post.before.facts[name].value for name in values):
        post.object(PAST_THE_START, article=article, field="date", latest=latest, closing=closing)


_RELIEF_YEAR = date(2021, 4, 1), date(2022, 3, 31)
_DEFERRED_RISE = Text(
    "規則 制定時附則14条 let a plan defer, for a year, a rise that was to start in FY2021.",
    "令和3年度に適用する掛金の引上げは、規則 制定時附則14条により1年間猶予できました。",
)
_LONGER_WITH_A_TRIGGER = Text(
    "After one of the events of 規則50条 they may start up to eighteen months after a year-end: state it as `trigger`.",
    "規則50条の事由による再計算なら、事業年度末から1年6か月まで認められます。再計算の事由を入力してください。",
)
PAST_THE_START = Notice(
    "recalculation_too_late",
    None,
    "The contributions of this recalculation had to start by {latest}, and it is not dated before then. State "
    "their `start`, or the `trigger` that allows eighteen months. If the closing of {closing} reflects it, "
    "date it before that closing.",
    "この再計算の掛金は{latest}までに適用する必要がありますが、記録の日付はその日以後です。掛金の適用開始日か、"
    "1年6か月が認められる再計算の事由を入力してください。{closing}の決算に織り込み済みなら、それより前の日付にします。",
)
