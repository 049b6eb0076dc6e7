"""`evolve`: the books after one more event. It never refuses."""

from typing import NamedTuple, assert_never

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import label
from ledger.core.text import Text, fiscal_year_name
from ledger.core.worksheet import Sheet
from ledger.events import fiscal
from ledger.events.entry import Entry
from ledger.plan.books import Books
from ledger.plan.handlers import reserve_movements
from ledger.plan.handlers.closing import post_closing
from ledger.plan.handlers.contribution_change import post_contribution_change
from ledger.plan.handlers.opening import post_opening
from ledger.plan.handlers.recalculation import post_recalculation
from ledger.plan.handlers.terms_change import post_terms_change
from ledger.plan.posting import Posting
from ledger.plan.reported import compare_reported
from ledger.rules.calendar import fiscal_year, month_end
from ledger.rules.law import Law, Statutes, Used


class Step(NamedTuple):
    """One event in its place on the timeline."""

    entry: Entry
    before: Books
    after: Books
    sheets: tuple[Sheet, ...]
    findings: tuple[Finding, ...]
    objections: tuple[Problem, ...]
    parameters: Used


def evolve(books: Books | None, entry: Entry, statutes: Statutes | None = None) -> Step:
    event = entry.event
    before = books or Books(event.date, event.date, event.date)
    post = Posting(before, entry.seq, Law(entry.parameters, statutes))
    post.books.day = event.date
    if before.year_seq is None and not isinstance(event, fiscal.Opening):
        message = Text(
            "The plan has no opening (開始残高) on or before {date}. Its books begin with the opening.",
            "{date}以前の開始残高がありません。帳簿は開始残高から始まります。",
            date=event.date,
        )
        post.object("before_opening", message, field="date")
    else:
        _post(post, event)
        compare_reported(post, event)
        _note_missing_closing(post, event)
        _note_departures(post)
    after = post.books
    after.sheets += tuple((entry.seq, sheet) for sheet in post.sheets)
    after.findings += tuple(post.findings)
    sheets, findings, objections = tuple(post.sheets), tuple(post.findings), tuple(post.objections)
    return Step(entry, before, after, sheets, findings, objections, post.law.used)


def _post(post: Posting, event: fiscal.FiscalEvent) -> None:
    match event:
        case fiscal.Closing():
            post_closing(post, event)
        case fiscal.Appropriation():
            reserve_movements.post_appropriation(post, event)
        case fiscal.Recalculation():
            post_recalculation(post, event)
        case fiscal.Opening():
            post_opening(post, event)
        case fiscal.ReserveDrawdown():
            reserve_movements.post_drawdown(post, event)
        case fiscal.ReserveTopUp():
            reserve_movements.post_top_up(post, event)
        case fiscal.ContributionChange():
            post_contribution_change(post, event)
        case fiscal.TermsChange():
            post_terms_change(post, event)
        case fiscal.Void():
            pass  # it acts on which events are in force, not on the books
        case _:
            assert_never(event)


def _note_missing_closing(post: Posting, event: fiscal.FiscalEvent) -> None:
    due = month_end(post.books.year_end, 12)
    if event.date > due and not isinstance(event, fiscal.TermsChange):
        message = Text(
            "The closing (決算) of {year} is not recorded, so this event of {date} rests on older balances.",
            "{year}の決算が未記録のため、{date}の記録はそれより前の残高に基づいています。",
            year=fiscal_year_name(fiscal_year(due)),
            date=event.date,
        )
        post.warn("closing_missing", message, "法61条")


def _note_departures(post: Posting) -> None:
    for name, day, value in post.law.departures():
        message = Text(
            "The {term} for {day} is {value}, as stored with the event. This release ships no such value.",
            "{day}時点の{term}には、記録時に保存した値{value}を使っています。本製品に同梱の値ではありません。",
            term=label(name),
            day=day,
            value=value,
        )
        post.inform("parameter_supplied", message)
