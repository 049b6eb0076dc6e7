"""事業所の脱退 and its lump sum (法78条3項, 規則88条の2)."""

from ledger.core.findings import Notice
from ledger.core.text import Text
from ledger.events.life import EmployerExit
from ledger.plan.books import Obligation
from ledger.plan.contributions.running import FUNDED, keep
from ledger.plan.kinds import kind_of
from ledger.plan.posting import Posting
from ledger.rules.calendar import end_of


def post_employer_exit(post: Posting, event: EmployerExit) -> None:
    """The lump sum is a contribution of the year, so the valuation stands until the next closing."""
    books = post.books
    if event.employer is None:
        post.require("employer", Text("it says who leaves", "脱退する事業所の名称です"), "法78条3項")
        return
    kind_of(books).find_exit_contribution(post, event)
    if post.facts["exit_contribution"].positive:
        amount = post.facts["exit_contribution"].yen
        books.obligations += (Obligation("lump_sum_payment", event.date, None, amount, "exit"),)
    for kind, layers in books.schedules.items():
        if own := [layer for layer in layers if layer.part and layer.part.employer == event.employer]:
            keep(
                post,
                kind,
                tuple(layer.until(end_of(event.date)) if layer in own else layer for layer in layers),
            )
            books.rescheduled |= {kind} & set(FUNDED)
    books.parts = {key: part for key, part in books.parts.items() if part.employer != event.employer}
    if any(not x.part and x.basis == "fixed" and x.end > end_of(event.date) for x in books.layers("special")):
        post.warn(STILL_SCHEDULED)


STILL_SCHEDULED = Notice(
    "exit_still_scheduled",
    "規則88条の2第1項1号",
    "The 特別掛金 is a fixed amount, and still has this employer's part in it. Unless the others take that over, record "
    "the lower amount, or the next closing counts both it and the lump sum.",
    "特別掛金は定額で、この事業所の分を含んだままです。他の事業所が引き継がないなら、引下げ後の額を記録してください。"
    "そのままでは、次の決算で一括拠出額と二重に計上されます。",
)
