"""開始残高: where a plan's books begin."""

from ledger.core.findings import Notice
from ledger.events.fiscal import Opening
from ledger.plan.contributions.other_plan import enter_stated
from ledger.plan.contributions.parts import measure_parts
from ledger.plan.funding import year_end
from ledger.plan.funding.year_length import set_next_year_end
from ledger.plan.handlers.terms_change import enter_terms
from ledger.plan.kinds import kind_by_terms, kind_of
from ledger.plan.posting import Posting, said
from ledger.plan.published import rounding
from ledger.plan.reserve.basis import check_opening_basis
from ledger.plan.reserve.smoothing import open_smoothing
from ledger.rules.calendar import month_end

# Left out of an opening, these do not exist. Assets and liabilities that are left out are unknown.
_ZERO_UNLESS_STATED = (
    "separate_reserve",
    "successor_reserve",
    "carried_deficit",
)


def post_opening(post: Posting, event: Opening) -> None:
    if post.before.year_seq is not None:
        post.object(SECOND_OPENING, field="type")
        return
    if event.date != month_end(event.date) and event.next_year_end is None:
        post.object(OPENING_NOT_AT_YEAR_END, field="date", date=event.date)
    post.begin_year(event.date)
    if event.next_year_end:
        set_next_year_end(post, event.next_year_end)
    post.books.standard = event.standard
    enter_terms(post, event, event.date)
    post.books.kind = kind_by_terms(post.books)
    year_end.enter_year_inputs(post, event)
    stated = event.numbers()
    for name in _ZERO_UNLESS_STATED:
        post.set(name, stated.get(name, 0))
    post.state(net_assets=event.net_assets, interest_rate=event.interest_rate)
    post.state(actuarial_assets=stated.get("actuarial_assets", event.net_assets))
    open_smoothing(post, event)
    post.books.base_date = event.base_date
    measure_parts(post, event.parts, afresh=True)
    kind = kind_of(post.books)
    kind.open(post, event)
    enter_stated(post, event.other_plan_contribution)
    _check_balance(post, event)
    year_end.open_funding(post, event)
    check_opening_basis(post, event)
    kind.check_limits(post, event, event.base_date or event.date)
    post.close_year()


def _check_balance(post: Posting, event: Opening) -> None:
    if event.separate_reserve and event.carried_deficit:
        post.warn(RESERVE_BESIDE_DEFICIT)
    difference = post.facts["surplus"].yen
    if difference and abs(difference) > rounding.reach(event, post.derived["surplus"]):
        post.warn(OPENING_UNBALANCED, difference=said("surplus", difference))


SECOND_OPENING = Notice(
    "second_opening",
    None,
    "The plan already has an opening (開始残高). To change it, name its seq under `corrects`.",
    "この制度には開始残高がすでにあります。直すときは、訂正対象にその連番を指定します。",
)
OPENING_NOT_AT_YEAR_END = Notice(
    "opening_not_at_year_end",
    None,
    "An opening is dated on the last day of a fiscal year, such as 31 March. {date} ends no month. "
    "For a plan that starts on the next day, state the end of its first year as next_year_end.",
    "開始残高の日付は、3月31日のように事業年度の末日にします。{date}は月末ではありません。"
    "その翌日に始まる制度なら、初年度の末日を「次の事業年度末」に入力してください。",
)
RESERVE_BESIDE_DEFICIT = Notice(
    "reserve_beside_deficit",
    "規則112条",
    "The opening has both a 別途積立金 and a 繰越不足金. After a 剰余金処分 only one of them remains.",
    "開始残高に別途積立金と繰越不足金の両方があります。剰余金処分の後に残るのは一方だけです。",
)
OPENING_UNBALANCED = Notice(
    "opening_unbalanced",
    None,
    "The opening (開始残高) does not balance: 純資産額 + 繰越不足金 less 責任準備金, 別途積立金 and "
    "承継事業所償却積立金 leaves {difference}. Check that the balances are those after the last "
    "剰余金処分. The difference falls into the first closing.",
    "開始残高の貸借が一致しません。純資産額＋繰越不足金から責任準備金・別途積立金・"
    "承継事業所償却積立金を引くと{difference}残ります。剰余金処分後の残高か確認してください。"
    "差額は最初の決算の剰余金・不足金に含まれます。",
)
