"""A contribution's present value at a base date: what is carried to it, and whether a new one fits."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.core.quantity import UNKNOWN, Quantity
from ledger.core.text import Text
from ledger.plan.contributions import running
from ledger.plan.contributions.running import keep
from ledger.plan.posting import Posting, said
from ledger.rules.layers import ContributionKind, has_payments


def carried_value(post: Posting, kind: ContributionKind, base_date: date) -> Quantity:
    """What is left of a running contribution at the base date, at the new 予定利率 if its schedule is known."""
    name, before = f"{kind}_contribution_pv", post.before
    booked, same_day = before.facts[name], base_date == before.valuation_date
    if kind in before.rescheduled:
        booked, same_day = UNKNOWN, False
    unchanged = post.books.parts == before.parts and all(
        post.facts[n].value == before.facts[n].value for n in ("interest_rate", "payroll", "members")
    )
    if same_day and booked.known and (unchanged or not before.layers(kind)):
        if (
            booked.positive
            and before.facts["interest_rate"].known
            and post.facts["interest_rate"].value != before.facts["interest_rate"].value
        ):
            post.inform(NOT_REVALUED, name=label(name))
        return booked
    sheet = running.scheduled_value(post, kind, base_date)
    if sheet is None:
        return booked if booked.value == 0 else UNKNOWN
    return post.here(post.adopt(sheet)[name] if has_payments(sheet) else sheet[name])


def require_current(post: Posting, name: str) -> None:
    why = Text("the books do not have its value at the base date", "計算基準日時点の値が帳簿にありません")
    post.require(name, why)


def drop_if_other(post: Posting, kind: ContributionKind, base_date: date) -> None:
    """A present value that the running schedule does not give leaves the new schedule unknown."""
    name, sheet = f"{kind}_contribution_pv", running.scheduled_value(post, kind, base_date)
    if sheet is not None and sheet[name].value == post.facts[name].value:
        return
    if sheet is not None and sheet[name].value != 0:
        post.warn(
            SCHEDULE_DROPPED,
            article="規則46条1項" if kind == "special" else "規則46条の2第1項",
            thing=label(f"{kind}_contribution"),
            now=said(name, post.facts[name]),
        )
    keep(post, kind, None)


def check_funded(post: Posting, name: str, amount: Quantity, tolerance: Quantity) -> None:
    value, is_special = post.facts[name], name == "special_contribution_pv"
    if (amount - tolerance).exceeds(value) or value.exceeds(amount + 2 * tolerance):
        message = Text(
            "The {term} of {value} is not the {amount} that it has to fund. Rounding explains {tolerance} at most.",
            "{term}{value}が、その掛金で賄う額{amount}と一致しません。端数処理で説明できる差は{tolerance}までです。",
            term=label(name),
            value=said(name, value),
            amount=said(name, amount),
            tolerance=said(name, tolerance * (2 if value.exceeds(amount) else 1)),
        )
        code = "special_contribution_differs" if is_special else "present_value_differs"
        post.warn(code, message, "規則46条1項" if is_special else "規則46条の2第1項")


NOT_REVALUED = Notice(
    "not_revalued",
    "実務基準 第3節2(4)",
    "The {name} in the books is at the old 予定利率, and has no schedule to revalue. State it anew.",
    "帳簿の{name}は従前の予定利率による値で、再評価に使う掛金の拠出計画がありません。必要なら入力し直してください。",
)
SCHEDULE_DROPPED = Notice(
    "schedule_dropped",
    None,
    "The running {thing} leaves the books: its present value becomes {now}, and no new schedule is stated.",
    "新しい{thing}の入力がないため、適用中の{thing}は帳簿から外れます。収入現価は{now}になります。",
)
