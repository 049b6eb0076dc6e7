"""Assets that come from another plan or go to one: a cash flow of the year, and never a return."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.core.text import Text
from ledger.events.fiscal import Closing, Recalculation
from ledger.plan.posting import Posting, said
from ledger.plan.reserve.accounts import account_facts, with_last_year
from ledger.plan.reserve.smoothing import SMOOTHS, check_stated_assets, is_smoothed
from ledger.plan.reserve.valuation import rounding_allowed
from ledger.rules import statements

ASSETS_MOVE = ("merger", "split", "succession", "transfer")  # the triggers
ARTICLE = "法79条3項, 規則48条1項"


def enter_base_assets(post: Posting, event: Recalculation, base_date: date) -> None:
    """The assets at a recalculation's base date: the books' own on that day, unless it states others."""
    facts, books = post.facts, post.books
    if base_date != post.before.valuation_date:
        post.forget("net_assets", "actuarial_assets")
    elif books.revalued:
        post.set("actuarial_assets", facts["net_assets"])  # every method starts from market value
    books.revalued = False
    booked, stated, moves = facts["net_assets"].yen, event.net_assets, event.trigger in ASSETS_MOVE
    if stated is None and booked is not None and moves and books.transfers:
        _count_transfers(post, sum(books.transfers) - books.moved_at_base)
    elif stated is not None and (booked is None or abs(stated - booked) >= event.unit_size):
        if booked is not None:
            _note_other_assets(post, stated, booked, moves)
        post.state(net_assets=stated, actuarial_assets=stated)
        if is_smoothed(post) and event.actuarial_assets is None:
            post.require("actuarial_assets", SMOOTHS, "規則48条1項")
    post.state(actuarial_assets=event.actuarial_assets)
    if not facts["net_assets"].known:
        why = Text(
            "no closing or opening gives the assets on the base date, {base}. If the base date is a "
            "year-end, state it as base_date",
            "計算基準日{base}の資産額を示す決算がありません。"
            "計算基準日が事業年度末なら、その日を計算基準日に入力します",
            base=base_date,
        )
        post.require("net_assets", why, "規則49条")
    check_stated_assets(post, event)


def _count_transfers(post: Posting, amount: int) -> None:
    if not amount:
        return
    post.books.moved_at_base += amount
    for name in ("net_assets", "actuarial_assets"):
        post.set(name, post.facts[name] + amount)
    post.warn(
        ADDED_TO_ASSETS, amount=said("surplus", amount), assets=said("amount", post.facts["net_assets"])
    )


def _note_other_assets(post: Posting, stated: int, booked: int, moves: bool) -> None:
    values = {"stated": said("amount", stated), "booked": said("amount", booked)}
    if moves:
        post.books.moved_at_base += stated - booked
        post.inform(MOVED_AT_BASE, None, None, moved=said("surplus", stated - booked), **values)
    else:
        post.warn(OTHER_ASSETS, None, None, **values)


def count_moved_assets(post: Posting, event: Closing) -> None:
    """Once, though both a recalculation and a transfer may record them."""
    books = post.books
    recorded, amounts = bool(books.transfers), books.transfers or (books.moved_at_base,)
    books.transfers, books.moved_at_base = (), 0
    if not any(amounts):
        return
    facts, flow = (
        with_last_year(account_facts(event.accounts, post.seq), post.before),
        post.facts["net_cash_flow"],
    )
    uncovered = 0
    for name, sign in (("transfers_in", 1), ("transfers_out", -1)) if facts["transfers_in"].known else ():
        moved = sum(sign * amount for amount in amounts if sign * amount > 0)
        short = moved - (facts[name].yen or 0)
        if short > rounding_allowed(event, len(amounts)):
            uncovered += sign * short
            if recorded:
                post.warn(
                    TRANSFER_NOT_IN_ACCOUNTS,
                    moved=said("amount", moved),
                    account=label(name),
                    stated=said("amount", facts[name]),
                )
    if facts["transfers_in"].known and event.net_cash_flow is None:
        # Accounts that reconcile have it under another name, or rightly not at all.
        gap = (
            statements.net_assets_rolled_forward(facts.plus(net_assets=event.net_assets))["unexplained"].yen
            or 0
        )
        missing = uncovered if abs(gap - uncovered) < abs(gap) else 0
    else:
        gain = post.facts["net_assets"] - post.before.closed["net_assets"] - flow
        missing = sum(amounts) if _is_left_out(sum(amounts), flow.yen, gain.yen) else 0
    if missing and is_smoothed(post):
        post.warn(ADDED_TO_CASH_FLOW, flow=said("surplus", flow), moved=said("surplus", missing))
        post.set("net_cash_flow", flow + missing)


def _is_left_out(moved: int, flow: int | None, gain: int | None) -> bool:
    """Of a bare cash flow: it is too small to hold what moved, and the return that it implies seems to."""
    if flow is None or 2 * abs(flow) >= abs(moved):
        return False
    return gain is None or abs(gain - moved) < abs(gain)


MOVED_AT_BASE = Notice(
    "assets_moved_at_base_date",
    ARTICLE,
    "The recalculation has assets of {stated}, and the books {booked}. The difference of {moved} is taken as moved "
    "between plans, and counts as a cash flow of the coming year.",
    "再計算の純資産額は{stated}、帳簿では{booked}です。差額{moved}は制度間で移る資産とみなし、翌年度の収支として扱います。",
)
OTHER_ASSETS = Notice(
    "assets_differ_from_closing",
    None,
    "The recalculation states net assets (純資産額) of {stated}; the books have {booked} on the same date.",
    "再計算の純資産額は{stated}ですが、同じ基準日の帳簿では{booked}です。",
)
ADDED_TO_ASSETS = Notice(
    "transfers_counted",
    ARTICLE,
    "The recalculation states no assets, so those of the base date are taken with the {amount} that the year's "
    "transfers moved: {assets}. State the actuary's net_assets if they differ.",
    "再計算に純資産額の入力がないため、計算基準日の額に当年度の制度間移転{amount}を加減した{assets}を使っています。"
    "報告書の額と異なる場合は入力してください。",
)
TRANSFER_NOT_IN_ACCOUNTS = Notice(
    "transfer_not_in_accounts",
    "法79条3項",
    "The year's transfers moved {moved}, but the closing's {account} is only {stated}.",
    "当年度の制度間移転は{moved}ですが、決算の{account}は{stated}しかありません。",
)
ADDED_TO_CASH_FLOW = Notice(
    "transfers_counted",
    ARTICLE,
    "The year's cash flow of {flow} seems to leave out the {moved} that moved between plans. Smoothing "
    "counts that too. If this is wrong, state the actuary's actuarial_assets.",
    "当年度の収支差{flow}には、制度間で移った{moved}が含まれていないとみられるため、加えて平滑化しています。"
    "誤りであれば、報告書の数理上資産額を入力してください。",
)
