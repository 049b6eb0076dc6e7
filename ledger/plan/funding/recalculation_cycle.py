"""When a recalculation is due, and whether one answers what called for it (法58条; 規則50条, 57条)."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.quantity import larger
from ledger.core.text import Text
from ledger.events.fiscal import Recalculation
from ledger.plan.posting import Posting, said
from ledger.plan.reserve.moved_assets import ASSETS_MOVE
from ledger.rules import deadlines
from ledger.rules.calendar import DAY

# Any recalculation with a base date from the day that called for it answers these.
_BY_BASE_DATE = ("going_concern_recalculation", "headcount_recalculation")
# These arise in mid-year, and the base date of their recalculation may be earlier.
_BY_APPROVAL = ("emergency_recalculation", "conversion_recalculation")


def check_headcount(post: Posting, day: date) -> None:
    members, base = post.facts["members"], post.facts["base_members"]
    change = larger(members - base, base - members)
    if not change.known:
        return
    post.discharge("headcount_recalculation")
    limit = post.law.value("headcount_change_limit", day)
    if not change.positive or (base * limit).exceeds(change):
        return
    waived = post.facts["waived_members"]
    if (waived * limit).exceeds(larger(members - waived, waived - members)):
        post.inform(
            HEADCOUNT_CHANGE_ACCEPTED,
            members=said("members", members),
            base=said("members", base),
            waived=said("members", waived),
        )
    else:
        post.warn(
            HEADCOUNT_CHANGED,
            members=said("members", members),
            base=said("members", base),
            limit=said("headcount_change_limit", limit),
        )
        post.owe("headcount_recalculation", day, None)


def check_missed_recalculation(post: Posting, day: date) -> None:
    """By this closing the new contributions had to be ready to start."""
    for owed in post.books.obligations:
        if (
            owed.code in ("going_concern_recalculation", "periodic_recalculation")
            and owed.due
            and owed.due <= day + DAY
        ):
            message = Text(
                "No recalculation (再計算) is recorded with the base date that was due, {base} at the latest.",
                "遅くとも{base}を計算基準日として行うべき再計算が、記録されていません。",
                base=owed.about,
            )
            periodic = owed.code == "periodic_recalculation"
            post.warn("recalculation_overdue", message, "法58条1項" if periodic else "規則57条")


def _check_against_duties(post: Posting, base_date: date, start: date) -> None:
    books = post.books
    if books.base_date is None:  # the last one is no later than the opening
        latest = deadlines.latest_next_base_date(books.years.ends[0], post.law)
        if base_date > latest:
            post.warn(RECALCULATION_OVERDUE, latest=latest, base=base_date)
    for owed in books.obligations:
        if owed.about is None or base_date < owed.about <= books.year_end:
            continue  # a late one, which does not claim to answer it
        if owed.code == "periodic_recalculation" and base_date > owed.about:
            post.warn(RECALCULATION_OVERDUE, latest=owed.about, base=base_date)
        if owed.code == "going_concern_recalculation" and (
            base_date != owed.about or start > (owed.due or start)
        ):
            post.warn(
                FORCED_RECALCULATION_DIFFERS, about=owed.about, due=owed.due, base=base_date, start=start
            )


def start_recalculation_cycle(post: Posting, base_date: date | None) -> None:
    post.books.base_date = base_date
    post.discharge("periodic_recalculation")
    next_base = base_date and deadlines.latest_next_base_date(base_date, post.law)
    post.owe("periodic_recalculation", next_base, next_base and deadlines.latest_start(next_base))


def answer_duties(post: Posting, event: Recalculation, base_date: date, start: date) -> None:
    books, moves = post.books, event.trigger in (*ASSETS_MOVE, "benefit_change")
    if any(
        o.code in (*_BY_BASE_DATE, "periodic_recalculation") and o.about == base_date
        for o in books.obligations
    ):
        post.withdraw("recalculation_overdue")
    _check_against_duties(post, base_date, start)
    post.discharge(*_BY_APPROVAL)
    awaited = any(owed.code == "transfer_recalculation" for owed in books.obligations)
    for owed in books.obligations:
        is_since = base_date >= (owed.about or base_date)
        if (owed.code in _BY_BASE_DATE and is_since) or (
            owed.code == "transfer_recalculation" and (is_since or moves)
        ):
            post.discharge(owed.code, about=owed.about)
    if moves and event.trigger:
        post.withdraw("transfer_after_valuation")
        last = event.date if awaited else deadlines.latest_start(base_date, extended=True)
        books.foreseen = event.trigger, last
    if base_date >= (books.base_date or base_date):
        post.forget("waived_members")
        start_recalculation_cycle(post, base_date)


HEADCOUNT_CHANGE_ACCEPTED = Notice(
    "headcount_change_accepted",
    "実務基準 第5節1(2)",
    "The plan has {members} members against {base} at the last base date. At {waived} it was decided that this "
    "needs no recalculation.",
    "加入者数は前回の計算基準日の{base}人に対して{members}人です。{waived}人の時点で、再計算は不要と判断されています。",
)
HEADCOUNT_CHANGED = Notice(
    "headcount_changed",
    "規則50条4号イ, 実務基準 第5節1(2)",
    "The plan has {members} members against {base} at the last base date, a change of {limit} or more. "
    "Recalculate promptly, or record the decision that the plan's finances are sound without it.",
    "加入者数が前回の計算基準日の{base}人から{members}人になり、{limit}以上変動しています。"
    "速やかに再計算するか、財政の健全性が確保できるという「再計算不要の判断」を記録してください。",
)
RECALCULATION_OVERDUE = Notice(
    "recalculation_overdue",
    "法58条1項",
    "Five years after the last 財政計算 the base date had to be {latest} at the latest. This one has {base}.",
    "前回の財政計算から5年以内に再計算するには、計算基準日は遅くとも{latest}です。この再計算では{base}になっています。",
)
FORCED_RECALCULATION_DIFFERS = Notice(
    "forced_recalculation_differs",
    "規則57条",
    "The failed going-concern test called for base date {about} and contributions by {due}. "
    "This recalculation has {base} and {start}.",
    "継続基準への抵触により、計算基準日は{about}、掛金の適用は{due}までとされています。"
    "この再計算では、計算基準日が{base}、適用開始日が{start}です。",
)
