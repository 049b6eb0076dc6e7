"""`evolve`: the books after one more event. It never refuses."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, assert_never

from ledger.core.findings import Check, Finding, Notice, Problem
from ledger.core.glossary import label
from ledger.core.quantity import Quantity
from ledger.core.text import fiscal_year_name
from ledger.core.worksheet import Sheet, results_only
from ledger.events import fiscal, life
from ledger.events.entry import Entry
from ledger.events.memoranda import Memorandum
from ledger.plan.books import Books, Obligation
from ledger.plan.exceptions import UNUSED
from ledger.plan.funding.unreflected import take_effect
from ledger.plan.handlers.appropriation import post_appropriation
from ledger.plan.handlers.closing import post_closing
from ledger.plan.handlers.contribution_change import post_contribution_change
from ledger.plan.handlers.employer_exit import post_employer_exit
from ledger.plan.handlers.opening import post_opening
from ledger.plan.handlers.plan_transfer import post_plan_transfer
from ledger.plan.handlers.recalculation import post_recalculation
from ledger.plan.handlers.recalculation_waiver import post_waiver
from ledger.plan.handlers.reserve_drawdown import post_drawdown
from ledger.plan.handlers.reserve_top_up import post_top_up
from ledger.plan.handlers.termination import post_termination
from ledger.plan.handlers.terms_change import post_terms_change
from ledger.plan.posting import Posting
from ledger.plan.reported import compare_reported
from ledger.rules.law import Law, Statutes, Used


class Step(NamedTuple):
    """One event in its place on the timeline. `movements` are what it adds to accounts of the 損益計算書."""

    entry: Entry
    before: Books
    after: Books
    sheets: tuple[Sheet, ...]
    findings: tuple[Finding, ...]
    objections: tuple[Problem, ...]
    parameters: Used
    movements: Mapping[str, Quantity]
    checks: Sequence[Check]
    valued: Books  # `after`; for a recalculation that a closing leaves out, what it makes of its base date


def evolve(
    books: Books | None, entry: Entry, statutes: Statutes | None = None, *, explained: bool = True
) -> Step:
    """Unless it is `explained`, the step has no worksheets."""
    before = books or Books.blank(entry.event.date)
    # How far the rounding of a report carries is read from the worksheets.
    if explained or entry.event.unit or before.rounding:
        return _step(before, entry, statutes, explained)
    return results_only(lambda: _step(before, entry, statutes, explained))


def _step(before: Books, entry: Entry, statutes: Statutes | None, explained: bool) -> Step:
    event = entry.event
    exceptions = (event.exceptions or ()) if isinstance(event, fiscal.Excusable) else None
    post = Posting(before, entry.seq, Law(entry.parameters, statutes), exceptions)
    post.books.day, valued = event.date, post
    if before.year_seq is None and not isinstance(event, fiscal.Opening):
        post.object(BEFORE_OPENING, field="date", date=event.date)
    elif before.ended:
        post.object(PLAN_ENDED, field="date", ended=before.ended)
    else:
        # A recalculation that the last closing left out on purpose follows that closing's 剰余金処分.
        if before.deferred and not isinstance(event, fiscal.Appropriation) and take_effect(post):
            post.start_from_here()
        valued = _post(post, event)
        if before.deferred and isinstance(event, fiscal.Appropriation):
            take_effect(post)
        compare_reported(valued, event)
        _note_missing_closing(post, event)
        _note_departures(post)
        if exceptions:
            _keep_in_sight(post)
    after, (findings, objections) = post.books, post.outcome()
    after.findings += findings
    sheets, checks = tuple(post.sheets) if explained else (), tuple(post.checks)
    return Step(
        entry,
        before,
        after,
        sheets,
        findings,
        objections,
        post.law.used,
        post.movements,
        checks,
        valued.books,
    )


def _post(post: Posting, event: fiscal.FiscalEvent) -> Posting:
    """Returns the posting against which the event's reported figures are held."""
    match event:
        case fiscal.Closing():
            post_closing(post, event)
        case fiscal.Appropriation():
            post_appropriation(post, event)
        case fiscal.Recalculation():
            return post_recalculation(post, event)
        case fiscal.Opening():
            post_opening(post, event)
        case fiscal.ReserveDrawdown():
            post_drawdown(post, event)
        case fiscal.ReserveTopUp():
            post_top_up(post, event)
        case fiscal.ContributionChange():
            post_contribution_change(post, event)
        case fiscal.TermsChange():
            post_terms_change(post, event)
        case fiscal.RecalculationWaiver():
            post_waiver(post, event)
        case life.PlanTransfer():
            post_plan_transfer(post, event)
        case life.EmployerExit():
            post_employer_exit(post, event)
        case life.Termination():
            post_termination(post, event)
        case fiscal.Void() | Memorandum():
            pass  # these have no place on the timeline
        case _:
            assert_never(event)
    return post


def _note_missing_closing(post: Posting, event: fiscal.FiscalEvent) -> None:
    due = post.books.years.next_end
    if event.date > due and not isinstance(event, fiscal.TermsChange):
        post.warn(CLOSING_MISSING, year=fiscal_year_name(post.books.years.name(due)), date=event.date)


def _note_departures(post: Posting) -> None:
    for name, day, value in post.law.departures():
        post.inform(PARAMETER_SUPPLIED, term=label(name), day=day, value=value)


def _keep_in_sight(post: Posting) -> None:
    books = post.books
    for exception, warnings in post.exceptions.used.items():
        books.exceptions += tuple(warnings)
        books.obligations += (Obligation("exception", books.day, None, None, exception.reason),)
    for exception in post.exceptions.unused():
        post.warn(UNUSED, path=exception.field)


BEFORE_OPENING = Notice(
    "before_opening",
    None,
    "The plan has no opening (開始残高) on or before {date}. Its books begin with the opening.",
    "{date}以前の開始残高がありません。帳簿は開始残高から始まります。",
)
PLAN_ENDED = Notice(
    "plan_ended",
    "法83条, 88条",
    "The plan ended on {ended}, and takes no later event. "
    "If that is wrong, void or correct the event that ended it.",
    "この制度は{ended}に終了しており、その後の記録はできません。誤りであれば、終了の記録を取り消すか訂正してください。",
)
CLOSING_MISSING = Notice(
    "closing_missing",
    "法61条",
    "The closing (決算) of {year} is not recorded, so this event of {date} rests on older balances.",
    "{year}の決算が未記録のため、{date}の記録はそれより前の残高に基づいています。",
)
PARAMETER_SUPPLIED = Notice(
    "parameter_supplied",
    None,
    "The {term} for {day} is {value}, as stored with the event. This release ships no such value.",
    "{day}時点の{term}には、記録時に保存した値{value}を使っています。本製品に同梱の値ではありません。",
)
