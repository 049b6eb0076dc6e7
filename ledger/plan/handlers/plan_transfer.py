"""制度間移転: one plan's half of a merger, a split, a succession or a move to DC (法74条–82条の2)."""

from fractions import Fraction
from unicodedata import normalize

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.core.quantity import ZERO, Quantity
from ledger.core.text import Text
from ledger.core.worksheet import Facts
from ledger.events.life import PlanTransfer, TransferredBalances
from ledger.plan.books import Obligation
from ledger.plan.funding import lump_sums
from ledger.plan.funding.ending import end_plan
from ledger.plan.posting import Posting, said
from ledger.plan.reserve.separate_reserve import hold_valuation, require_appropriation
from ledger.rules import appropriation, deadlines

ARTICLES = {"merger": "法74条, 76条", "split": "法75条, 77条", "succession": "法79条–81条", "dc": "法82条の2"}
# All of a plan's assets go with its merger, and since the last valuation they may have grown by this much.
_GROWTH = Fraction(5, 4)


def post_plan_transfer(post: Posting, event: PlanTransfer) -> None:
    """The assets are a cash flow of the year, so the valuation stands until the next closing or recalculation."""
    books, inward = post.books, event.direction == "in"
    _check_sides(post, event)
    amount = _find_amount(post, event)
    if not inward:
        _check_available(post, event, amount)
    if (
        inward
        and event.date == books.year_end
        and books.year_inputs is None
        and not amount.exceeds(post.facts["net_assets"])
    ):
        return  # the plan begins with these assets, so its opening has them
    _move_balances(post, event)
    books.transfers += ((amount.yen or 0) * (1 if inward else -1),)
    if event.is_last:
        end_plan(post, event.date)
        post.state(net_assets=0, reserve=0, surplus=0)
    elif (
        books.reorganised_at is None
        or deadlines.latest_start(books.reorganised_at, extended=True) < event.date
    ):
        books.obligations += (Obligation("transfer_recalculation", event.date, None, amount.yen, event.kind),)


def _check_sides(post: Posting, event: PlanTransfer) -> None:
    article = ARTICLES[event.kind]
    if event.counterpart and normalize("NFKC", event.counterpart) == event.plan:
        message = Text("A plan cannot transfer to itself.", "同じ制度の中での移転は記録できません。")
        post.object("impossible_transfer", message, article, "counterpart")
    if event.direction == "in" and (event.kind == "dc" or event.ends_plan):
        post.object(IMPOSSIBLE_TRANSFER, article=article, field="direction")
    if event.kind != "dc" and (event.minimum_funding_uncut or event.minimum_funding_cut) is not None:
        post.object(WRONG_METHOD, article=article, field="minimum_funding_uncut")


def _find_amount(post: Posting, event: PlanTransfer) -> Quantity:
    """A stated amount stands."""
    post.carry("transfer_contributions", ZERO)
    ours = Quantity(None)
    if event.kind == "dc" and event.minimum_funding_uncut is not None:
        lump_sums.move_to_dc(post, event)
        ours = post.derived.get("transferred_assets", ours)
    elif event.key_total is not None or event.key_moved is not None or event.method:
        lump_sums.split_assets(post, event)
        ours = post.derived.get("assets_moved", ours)
    elif event.is_last:
        ours = post.here(event.net_assets)
    if event.amount is None and not ours.known and not post.refused:
        why = Text(
            "or state the figures that it is calculated from", "算定の基礎となる額を入力してもかまいません"
        )
        post.require("amount", why, ARTICLES[event.kind])
    post.set("assets_moved", ours if event.amount is None else event.amount)
    if abs((ours - event.amount).yen or 0) >= event.unit_size:
        post.warn(TRANSFER_AMOUNT_DIFFERS, stated=said("amount", event.amount), ours=said("amount", ours))
    if (owed := post.facts["transfer_contributions"]).positive:
        post.books.obligations += (Obligation("lump_sum_payment", event.date, None, owed.yen, "dc"),)
    return post.facts["assets_moved"]


def _check_available(post: Posting, event: PlanTransfer, amount: Quantity) -> None:
    books = post.books
    booked = books.closed["net_assets"] + sum(books.transfers)
    if (
        books.valuation_date > books.year_end
        and not books.transfers
        and post.facts["net_assets"].exceeds(booked)
    ):
        booked = post.facts["net_assets"]
    assets = post.here(event.net_assets).otherwise(booked)
    room = assets * _GROWTH if event.is_last and event.net_assets is None else assets
    if amount.exceeds(room + post.facts["transfer_contributions"] + (event.unit_size - 1)):
        post.object(
            MORE_THAN_THE_ASSETS,
            article=ARTICLES[event.kind],
            field="amount",
            amount=said("amount", amount),
            assets=said("amount", assets),
        )


def _move_balances(post: Posting, event: PlanTransfer) -> None:
    stated, inward = event.numbers(), event.direction == "in"
    moved = Facts(
        {name: post.here(stated[name]) for name in TransferredBalances.model_fields if stated.get(name)}
    )
    if not moved or not (inward or require_appropriation(post)):
        return
    for name, amount in () if inward else moved.items():
        if amount.exceeds(post.facts[name]):
            post.object(
                MORE_THAN_THE_BALANCE,
                article=ARTICLES[event.kind],
                field=name,
                term=label(name),
                amount=said(name, amount),
                balance=said(name, post.facts[name]),
            )
    separate, deficit, successor = (
        moved[name].otherwise(0) * (1 if inward else -1) for name in TransferredBalances.model_fields
    )
    hold_valuation(post, separate - deficit + successor)
    post.adopt(appropriation.transferred_balances(post.facts, moved, inward=inward), *moved)
    post.move(reserves_transferred=separate - deficit)


IMPOSSIBLE_TRANSFER = Notice(
    "impossible_transfer",
    None,
    "A move to DC, and a transfer that ends the plan, go out of it.",
    "確定拠出年金への移行と、制度が消滅する移転は、方向を「払出し」にします。",
)
WRONG_METHOD = Notice(
    "wrong_method",
    None,
    "The 最低積立基準額 before and after a cut belong to a move to DC.",
    "給付減額の前後の最低積立基準額は、確定拠出年金への移行でだけ入力します。",
)
TRANSFER_AMOUNT_DIFFERS = Notice(
    "transfer_amount_differs",
    "規則87条の2",
    "The stated amount of {stated} is used. The figures stated with it give {ours}.",
    "移転する額には入力値{stated}を使っています。あわせて入力した額から求めると{ours}です。",
)
MORE_THAN_THE_ASSETS = Notice(
    "transfer_exceeds_assets",
    None,
    "{amount} cannot leave a plan that has {assets}. If its assets have grown since they were last valued, "
    "state those of the day before as net_assets.",
    "積立金{assets}の制度から{amount}を移すことはできません。直近の評価の後に積立金が増えた場合は、"
    "移転の前日の額を「純資産額」に入力してください。",
)
MORE_THAN_THE_BALANCE = Notice(
    "transfer_exceeds_assets",
    None,
    "{amount} of {term} cannot leave a plan that has {balance}.",
    "{term}{balance}のうち{amount}を移すことはできません。",
)
