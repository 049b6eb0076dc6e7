"""再計算: a new valuation, the fate of the 別途積立金, and new contributions."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.text import Text
from ledger.events.fiscal import Recalculation
from ledger.plan.books import FIGURE_GROUPS
from ledger.plan.contributions import parts, start_dates
from ledger.plan.funding import revision, unreflected
from ledger.plan.funding.recalculation_cycle import answer_duties
from ledger.plan.funding.stated_rates import check_stated_rates
from ledger.plan.kinds import kind_of
from ledger.plan.kinds.conversion import convert_at_recalculation, enter_plan_kind
from ledger.plan.posting import Posting
from ledger.plan.published import rounding
from ledger.plan.reserve import basis, valuation
from ledger.plan.reserve.moved_assets import enter_base_assets
from ledger.plan.reserve.separate_reserve import (
    LONE_DRAWDOWN,
    move_successor_reserve,
    release_valuation,
    require_appropriation,
)
from ledger.rules.calendar import month_end

ARTICLE = "実務基準 第4節1(1)④"


def post_recalculation(post: Posting, event: Recalculation) -> Posting:
    """Returns the posting that has its figures: one on the books of its base date, if a closing leaves it out."""
    base_date, books = event.base_date or event.date, post.books
    event = enter_plan_kind(post, event)
    _check_dates(post, event, base_date)
    first_reflected = max(event.first_reflected or date.min, books.years.next_end)
    is_late, is_deferred = base_date < books.valuation_date, first_reflected > books.years.next_end
    if not is_deferred:
        _bring_forward(post)
    if not is_late:
        require_appropriation(post)
    then = unreflected.books_at(books, base_date) if is_late or is_deferred else None
    base = post.on(then) if then else post
    _recalculate(base, event, base_date)
    start_dates.check_approved_in_time(base, event, base_date)
    if then:
        unreflected.take_over(post, base, first_reflected)
        rounding.take_over(post, base, event)
        post.inform(RECALCULATION_NOT_REFLECTED, base=base_date, closing=first_reflected)
    if base_date < books.year_end:
        revision.revise_after_late_recalculation(post, event)
    else:
        revision.revise_after_recalculation(
            post, event, base_date, base.facts, kind_of(base.books).revise_year
        )
    answer_duties(post, event, base_date, start_dates.last_to_start(post, event, base_date))
    books.recalculated_on = event.date
    claimed = {seq for seq, day in base.before.lone_drawdowns if day >= base_date}
    books.findings = tuple(f for f in books.findings if not (f.code == LONE_DRAWDOWN and f.seq in claimed))
    books.lone_drawdowns = tuple(item for item in books.lone_drawdowns if item[0] not in claimed)
    return base


def _recalculate(post: Posting, event: Recalculation, base_date: date) -> None:
    books, is_new_date = post.books, base_date != post.before.valuation_date
    if is_new_date:
        books.earlier = post.before
    convert_at_recalculation(post, event, base_date)
    kind = kind_of(books)
    release_valuation(post)
    post.forget(*FIGURE_GROUPS["recalculation"])
    revision.enter_recalculated_inputs(post, event, base_date)
    parts.measure_parts(post, event.parts, afresh=is_new_date)
    enter_base_assets(post, event, base_date)
    move_successor_reserve(post, event)
    post.state(interest_rate=event.interest_rate)
    basis.check_floor(post, event, base_date)
    check_stated_rates(post, event, base_date)
    kind.check_limits(post, event, base_date)
    valuation.check_unit_jump(post, event)
    start_dates.check_start_dates(post, event, base_date)
    kind.recalculate(post, event, base_date)
    kind.finish_recalculation(post, event, base_date)
    books.valuation_date, books.rescheduled = base_date, frozenset()


def _bring_forward(post: Posting) -> None:
    if unreflected.take_effect(post, all_of_them=True):
        post.start_from_here()
        post.warn(REFLECTED_SOONER)


def _check_dates(post: Posting, event: Recalculation, base_date: date) -> None:
    books, reflected = post.books, event.first_reflected
    latest = start_dates.latest_approval(post, base_date)
    if base_date > event.date:
        post.object(BASE_DATE_IN_FUTURE, field="base_date", base=base_date, date=event.date)
    elif base_date < books.years.ends[0]:
        post.object(BASE_DATE_TOO_EARLY, field="base_date", base=base_date, first=books.years.ends[0])
    elif event.date > latest:
        post.object(PAST_EIGHTEEN_MONTHS, field="date", base=base_date, latest=latest)
    elif event.trigger == "going_concern" and base_date not in books.years.ends[:-1]:
        post.object(BASE_DATE_NOT_YEAR_END, field="base_date", year_end=books.year_end)
    if reflected and (
        reflected != month_end(reflected) or not books.year_end < reflected <= books.years.after(latest)
    ):
        post.object(
            NOT_A_YEAR_END,
            field="first_reflected",
            reflected=reflected,
            first=books.years.next_end,
            last=books.years.after(latest),
        )
    elif reflected and reflected > books.years.next_end and not event.reason:
        why = Text(
            "a closing leaves out an approved change only for a good reason",
            "承認済みの変更を決算に織り込まないには、合理的な理由が必要です",
        )
        post.require("reason", why, ARTICLE)


RECALCULATION_NOT_REFLECTED = Notice(
    "recalculation_not_reflected",
    ARTICLE,
    "The recalculation at {base} is first reflected in the closing of {closing}. Until then the reserve, the "
    "result and the tests stay as last valued.",
    "{base}を計算基準日とするこの再計算は、{closing}の決算から織り込みます。それまで、責任準備金、剰余金・不足金と"
    "財政検証の結果は直近の評価のままです。",
)
REFLECTED_SOONER = Notice(
    "reflected_sooner",
    ARTICLE,
    "This recalculation builds on one that the next closing was to leave out. That closing now reflects both.",
    "この再計算は、次の決算に織り込まない予定だった再計算を前提としています。次の決算には両方を織り込みます。",
)
BASE_DATE_IN_FUTURE = Notice(
    "base_date_in_future",
    "規則49条",
    "The base date (計算基準日) {base} is after the recalculation's date, {date}.",
    "計算基準日{base}が再計算の日付{date}より後になっています。",
)
BASE_DATE_TOO_EARLY = Notice(
    "base_date_too_early",
    None,
    "The base date (計算基準日) {base} is before the books begin, on {first}. Open them a year earlier, or "
    "state the new contributions in the opening.",
    "計算基準日{base}が、帳簿の始まり（{first}）より前です。開始残高を前の年度にするか、新しい掛金を開始残高に入力してください。",
)
PAST_EIGHTEEN_MONTHS = Notice(
    "recalculation_too_late",
    "規則49条",
    "The contributions of a recalculation with base date {base} start within eighteen months at most, by "
    "{latest}. This one is dated later.",
    "計算基準日が{base}の再計算の掛金は、長くても1年6か月以内の{latest}までに適用します。この記録の日付はそれより後です。",
)
BASE_DATE_NOT_YEAR_END = Notice(
    "base_date_not_year_end",
    "規則57条1項",
    "After a failed going-concern test the base date is that year-end, {year_end}.",
    "継続基準に抵触したことによる再計算の計算基準日は、その事業年度末（{year_end}）です。",
)
NOT_A_YEAR_END = Notice(
    "not_a_year_end",
    ARTICLE,
    "{reflected} cannot be the first closing to reflect it. That is a year-end from {first} to {last}.",
    "初めて織り込む事業年度末を{reflected}にはできません。{first}から{last}までの事業年度末を入力してください。",
)
