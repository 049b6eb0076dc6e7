"""再計算不要の判断 (規則50条4号; 実務基準 第5節1(1), (2))."""

from ledger.core.findings import Notice
from ledger.core.text import Text
from ledger.events.fiscal import RecalculationWaiver
from ledger.plan.posting import Posting

ARTICLE = "規則50条4号, 実務基準 第5節1"


def post_waiver(post: Posting, event: RecalculationWaiver) -> None:
    code = f"{event.trigger}_recalculation"
    duties = [owed for owed in post.books.obligations if owed.code == code]
    waivable = [owed for owed in duties if owed.detail not in ("merger", "split")]
    if duties and not waivable:
        message = Text(
            "A merger or a split always takes a recalculation.", "合併・分割では、必ず再計算が必要です。"
        )
        if post.object("recalculation_unavoidable", message, "規則50条1号, 2号", "trigger"):
            return
    elif not duties:
        post.inform(NOTHING_CHANGED)
        return
    for owed in waivable or duties:
        post.discharge(code, about=owed.about)
    if event.trigger == "headcount":
        post.withdraw("headcount_changed")
        post.set("waived_members", post.books.closed["members"])
    post.inform(RECALCULATION_WAIVED, reason=event.reason)


NOTHING_CHANGED = Notice(
    "nothing_changed",
    ARTICLE,
    "No recalculation is due for that reason on this date, so the decision is kept as a note.",
    "この日付の時点で、その事由による再計算は求められていません。記録としてのみ残します。",
)
RECALCULATION_WAIVED = Notice(
    "recalculation_waived",
    ARTICLE,
    "It is decided that no recalculation is needed. The reason given: {reason}",
    "再計算は不要と判断されています。理由: {reason}",
)
