"""A 事業年度 of six to eighteen months (令69条, 規則113条)."""

from collections.abc import Mapping
from datetime import date
from itertools import count as counting
from itertools import takewhile

from ledger.core.findings import Notice
from ledger.core.quantity import Quantity
from ledger.plan.books import Books, Obligation
from ledger.plan.posting import Posting
from ledger.rules import deadlines
from ledger.rules.calendar import DAY, Years, add_months, month_end

ARTICLE = "令69条, 規則113条"
SHORTEST, LONGEST = 6, 18  # months

# Their dates are year-ends to come, or the days after.
_BY_THE_YEAR = ("shortfall_decision", "shortfall_payment", "going_concern_recalculation", "ceiling_deduction")
# The worksheets whose statutory fractions and estimates assume a year.
_ANNUAL = ("going_concern", "shortfall", "next_minimum_funding", "asset_valuation", "recovery_plan")


def set_next_year_end(post: Posting, day: date) -> None:
    books = post.books
    earliest, latest = (add_months(books.year_end, months) for months in (SHORTEST, LONGEST))
    if day != month_end(day):
        post.object(NOT_A_MONTH_END, field="next_year_end", day=day)
    elif books.year_end.day == 1 and day == earliest - DAY:
        post.object(OPENED_ON_FIRST_DAY, field="date", first=books.year_end, before=books.year_end - DAY)
    elif not earliest <= day <= latest:
        first = books.year_end + DAY
        post.object(
            WRONG_LENGTH, field="next_year_end", first=first, day=day, earliest=earliest, latest=latest
        )
    elif day < books.day:
        post.object(ALREADY_OVER, field="next_year_end", day=day)
    else:
        old, books.years = books.years, books.years.with_next_end(day)
        books.obligations = tuple(_moved(post, owed, old) for owed in books.obligations)
        _move_year_ends(books, old)


def _move_year_ends(books: Books, old: Years) -> None:
    """What was set for the second year to come, say, still belongs to the second."""

    def moved(end: date) -> date:
        count = sum(1 for _ in takewhile(lambda n: old.after(books.year_end, n) <= end, counting(1)))
        return books.years.after(books.year_end, count) if count else end

    def rekeyed(rates: Mapping[date, Quantity]) -> dict[date, Quantity]:
        return {moved(end): rate for end, rate in rates.items()}

    books.adjustment = rekeyed(books.adjustment)
    books.deferred = tuple(
        each._replace(first_reflected=moved(each.first_reflected), adjustment=rekeyed(each.adjustment))
        for each in books.deferred
    )


def _moved(post: Posting, owed: Obligation, old: Years) -> Obligation:
    years, closed = post.books.years, post.books.year_end
    if owed.code == "closing":
        return owed._replace(about=years.next_end, due=deadlines.report_due(years.next_end, post.law))
    for count in (1, 2) if owed.code in _BY_THE_YEAR and owed.due else ():
        for days in (0, 1):
            if owed.due == old.after(closed, count) + days * DAY:
                return owed._replace(due=years.after(closed, count) + days * DAY)
    return owed


def note_year_length(post: Posting) -> None:
    """On the worksheets of a year, or about a coming year, that does not last twelve months."""
    years = post.books.years
    for end in (post.books.year_end, years.next_end):
        if not years.is_usual(end):
            note = NOT_PRORATED.text(first=years.before(end) + DAY, last=end)
            for sheet in post.sheets:
                sheet.notes += [note] if sheet.key in _ANNUAL and note not in sheet.notes else []
            if end == post.books.day:
                post.inform(NOT_PRORATED, first=years.before(end) + DAY, last=end)


NOT_A_MONTH_END = Notice(
    "not_a_year_end",
    ARTICLE,
    "A 事業年度 ends on the last day of a month, and {day} is none.",
    "事業年度末は月の末日にします。{day}は月末ではありません。",
)
WRONG_LENGTH = Notice(
    "year_length",
    ARTICLE,
    "A 事業年度 lasts 6 to 18 months. The one from {first} ends between {earliest} and {latest}, not on {day}. "
    "To set the end of a later year, date the change in that year.",
    "事業年度は6か月以上1年6か月以内です。{first}からの年度の末日は{earliest}から{latest}までの間で、{day}にはできません。"
    "その次の年度の末日を定めるときは、その年度中の日付で記録してください。",
)
OPENED_ON_FIRST_DAY = Notice(
    "year_length",
    ARTICLE,
    "An opening has the balances at the end of its day, so this first year would be a day short of six months. "
    "For a plan that starts on {first}, date the opening {before}.",
    "開始残高はその日の終わりの残高なので、初年度が6か月に1日足りません。{first}に始まる制度なら、開始残高の日付を{before}にします。",
)
ALREADY_OVER = Notice(
    "year_length",
    ARTICLE,
    "The year that ends on {day} is over by the date of this change. Date the change within that year.",
    "{day}に終わる年度は、この変更の日付にはすでに終わっています。その年度中の日付で記録してください。",
)
NOT_PRORATED = Notice(
    "year_not_twelve_months",
    ARTICLE,
    "The year from {first} to {last} is not twelve months long. Schedules run by the calendar; on our reading, no "
    "statutory fraction or yearly estimate is prorated.",
    "{first}から{last}までの年度は12か月ではありません。掛金は暦どおりに数え、法令の割合と1年分の見込みは期間按分していません（本製品の解釈）。",
)
