"""決算: a year's valuation and its result."""

from ledger.core.findings import Notice
from ledger.core.text import Text, fiscal_year_name
from ledger.events.fiscal import Closing
from ledger.plan.books import FIGURE_GROUPS
from ledger.plan.contributions import running
from ledger.plan.contributions.parts import measure_parts
from ledger.plan.funding import year_end
from ledger.plan.funding.unreflected import without_deferred
from ledger.plan.kinds import kind_of
from ledger.plan.kinds.conversion import convert_at_closing
from ledger.plan.posting import Posting
from ledger.plan.reserve import valuation
from ledger.plan.reserve.accounts import enter_cash_flow, reconcile_accounts
from ledger.plan.reserve.moved_assets import count_moved_assets
from ledger.plan.reserve.separate_reserve import (
    move_successor_reserve,
    release_valuation,
    require_appropriation,
)
from ledger.rules.calendar import DAY, end_of


def post_closing(post: Posting, event: Closing) -> None:
    books = post.books
    if _check_date(post, event):
        require_appropriation(post)
    books.earlier = post.before
    convert_at_closing(post, event)
    post.begin_year(event.date)
    release_valuation(post)
    post.forget(*FIGURE_GROUPS["recalculation"])
    post.set("net_assets", event.net_assets)
    move_successor_reserve(post, event)
    year_end.enter_year_inputs(post, event)
    running.drop_finished(post, end_of(post.before.year_end))
    measure_parts(post, event.parts, afresh=True)
    enter_cash_flow(post, event)
    count_moved_assets(post, event)
    kind = kind_of(books)
    with without_deferred(post):
        kind.close(post, event)
    books.unappropriated = post.facts["surplus"]
    reconcile_accounts(post, event)
    _check_expenses(post, event)
    valuation.check_unit_jump(post, event)
    kind.estimate_year_end(post)
    year_end.run_funding_tests(post, event)


def _check_expenses(post: Posting, event: Closing) -> None:
    if post.books.terms.plan_form == "contract" and event.accounts and event.accounts.transfer_to_expenses:
        post.object(NO_EXPENSE_ACCOUNT, field="accounts.transfer_to_expenses")


def _check_date(post: Posting, event: Closing) -> bool:
    last = post.before.year_end
    years = post.before.years
    expected = years.next_end
    if event.date == expected:
        return True
    if event.date == last:
        code, message = (
            "year_already_closed",
            Text(
                "{year} is already in the books, as seq {seq}. To change its figures, record the whole "
                "event again with `corrects: {seq}` and a `correction_reason`.",
                "{year}はすでに記録されています（連番{seq}）。数値を直すときは、訂正対象に{seq}を、"
                "訂正理由に理由を入れて、全項目を記録し直してください。",
                year=fiscal_year_name(years.name(last)),
                seq=post.before.year_seq,
            ),
        )
    elif event.date > expected and event.date == years.after(event.date - DAY):
        code, message = (
            "missing_year",
            Text(
                "The closing (決算) of {year}, dated {expected}, is missing. Years are consecutive: "
                "record it first, or in the same file.",
                "{year}の決算（{expected}）がありません。年度は連続している必要があります。"
                "先に、または同じファイルで記録してください。",
                year=fiscal_year_name(years.name(expected)),
                expected=expected,
            ),
        )
    else:
        code, message = (
            "not_a_year_end",
            Text(
                "{date} is not the plan's year-end. The next closing (決算) is dated {expected}. "
                "If the year-end changed, record that first, as next_year_end in a terms change.",
                "{date}はこの制度の事業年度末ではありません。次の決算の日付は{expected}です。"
                "事業年度を変更した場合は、先に規約変更で「次の事業年度末」を記録してください。",
                date=event.date,
                expected=expected,
            ),
        )
    post.object(code, message, "法61条", "date")
    return False


NO_EXPENSE_ACCOUNT = Notice(
    "no_expense_account",
    "規則110条, 111条1項",
    "Only a fund (基金型) has a 業務経理 to transfer to, and this plan is of the contract type (規約型).",
    "業務経理へ繰り入れられるのは基金だけです。この制度は規約型です。",
)
