"""剰余金処分 and 不足金処理."""

from ledger.core.findings import Notice
from ledger.core.text import fiscal_year_name
from ledger.events.fiscal import Appropriation
from ledger.plan.kinds import kind_of
from ledger.plan.posting import Posting
from ledger.rules import appropriation, reserve


def post_appropriation(post: Posting, event: Appropriation) -> None:
    result = post.before.unappropriated
    if result is None:
        post.object(
            NOTHING_TO_APPROPRIATE,
            field="date",
            date=event.date,
            year=fiscal_year_name(post.before.fiscal_year),
        )
        return
    post.books.unappropriated = None
    post.discharge("appropriation")
    sheet = appropriation.appropriation(post.facts.plus(surplus=result))
    post.adopt(sheet, "separate_reserve", "carried_deficit")
    # The reserve stands: the result only changes its account.
    post.adopt(reserve.result_of_given_reserve(post.facts), "surplus")
    if post.facts["old_standard_surplus"].known:
        kind_of(post.books).appropriate_on_old_standard(post, result)


NOTHING_TO_APPROPRIATE = Notice(
    "nothing_to_appropriate",
    "規則112条",
    "There is no result to appropriate (剰余金処分) on {date}: the latest year, {year}, is settled. "
    "Record the next closing first.",
    "{date}の時点で処分する剰余金・不足金がありません。直近の{year}は剰余金処分が済んでいます。"
    "先に次の決算を記録してください。",
)
