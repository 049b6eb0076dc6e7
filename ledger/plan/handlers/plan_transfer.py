"""制度間移転: one plan's half of a merger, a split, a succession or a move to DC (法74条–82条の2)."""

from datetime import date
from fractions import Fraction
from unicodedata import normalize

from ledger.core.findings import Notice
from ledger.core.glossary import field_label, label
from ledger.core.quantity import UNKNOWN, ZERO, Quantity, larger
from ledger.core.text import Text
from ledger.core.worksheet import Facts
from ledger.events.fiscal import Closing
from ledger.events.life import PlanTransfer, TransferredBalances
from ledger.plan.books import Obligation
from ledger.plan.funding import lump_sums
from ledger.plan.funding.ending import end_plan
from ledger.plan.kinds import kind_of
from ledger.plan.kinds.risk_sharing import NOTHING_RETAINED
from ledger.plan.posting import Posting, said
from ledger.plan.reserve.accounts import account_facts
from ledger.plan.reserve.separate_reserve import hold_valuation, require_appropriation
from ledger.rules import appropriation
from ledger.rules.calendar import DAY

ARTICLES = {"merger": "法74条, 76条", "split": "法75条, 77条", "succession": "法79条–81条", "dc": "法82条の2"}
# All of a plan's assets go with its merger, and since the last valuation they may have grown by this much.
_GROWTH = Fraction(5, 4)


def post_plan_transfer(post: Posting, event: PlanTransfer) -> None:
    """The assets are a cash flow of the year, so the valuation stands until the next closing or recalculation."""
    books, inward = post.books, event.direction == "in"
    _check_sides(post, event)
    amount = _find_amount(post, event)
    if _is_in_the_year_end(post, event, amount):
        post.inform(IN_THE_YEAR_END, day=event.date, amount=said("amount", amount))
        if books.year_inputs is None:
            return  # the plan begins with these assets and balances
    else:
        if not inward:
            _check_available(post, event, amount)
        books.transfers += ((amount.yen or 0) * (1 if inward else -1),)
        if not (event.is_last or books.moved_at_base):
            post.inform(AFTER_THE_VALUATION, day=books.valuation_date, amount=said("amount", amount))
    _move_balances(post, event)
    if event.is_last:
        end_plan(post, event.date)
        post.state(net_assets=0, reserve=0, surplus=0)
    else:
        _owe_recalculation(post, event, amount)


def _is_in_the_year_end(post: Posting, event: PlanTransfer, amount: Quantity) -> bool:
    """One dated on the day of an opening or closing, and recorded after it, may be in its figures already."""
    books, closing = post.books, post.books.year_inputs
    if event.date != books.year_end or event.is_last:
        return False
    if not isinstance(closing, Closing):
        return event.direction == "in" and not amount.exceeds(post.facts["net_assets"])
    sign = 1 if event.direction == "in" else -1
    earlier = sum(max(sign * moved, 0) for moved in (books.earlier.transfers if books.earlier else ()))
    account = account_facts(closing.accounts, post.seq)[f"transfers_{event.direction}"]
    return amount.positive and (account + closing.unit_size).exceeds(amount + earlier)


def _owe_recalculation(post: Posting, event: PlanTransfer, amount: Quantity) -> None:
    """One that was approved ahead covers the transfers of one day. A change of benefits covers only a move to DC."""
    books = post.books
    trigger, last = books.foreseen or ("", date.min)
    if event.date <= last and (trigger != "benefit_change" or event.kind == "dc"):
        books.foreseen = trigger, event.date
    else:
        books.obligations += (Obligation("transfer_recalculation", event.date, None, amount.yen, event.kind),)


def _check_sides(post: Posting, event: PlanTransfer) -> None:
    article = ARTICLES[event.kind]
    if event.counterpart and normalize("NFKC", event.counterpart) == event.plan:
        message = Text("A plan cannot transfer to itself.", "同じ制度の中での移転は記録できません。")
        post.object("impossible_transfer", message, article, "counterpart")
    if event.direction == "in" and (event.kind == "dc" or event.ends_plan):
        post.object(IMPOSSIBLE_TRANSFER, article=article, field="direction")
    if event.kind != "dc" and {"minimum_funding_uncut", "minimum_funding_cut"} & set(event.numbers()):
        post.object(WRONG_METHOD, article=article, field="minimum_funding_uncut")


def _find_amount(post: Posting, event: PlanTransfer) -> Quantity:
    """A stated amount stands."""
    books, ours = post.books, UNKNOWN
    inputs = event
    if event.net_assets is None and event.direction == "out" and event.date <= books.year_end + DAY:
        inputs = event.model_copy(update={"net_assets": books.closed["net_assets"].yen})  # of the day before
    if event.kind == "dc":
        lump_sums.move_to_dc(post, inputs)
        ours = post.derived.get("transferred_assets", ours)
    elif event.key_total is not None or event.key_moved is not None or event.method:
        lump_sums.split_assets(post, inputs)
        ours = post.derived.get("assets_moved", ours)
    elif event.is_last and (event.net_assets is not None or event.amount is None):
        ours = post.here(inputs.net_assets) + (sum(books.transfers) if event.net_assets is None else 0)
    if event.amount is None and not ours.known and not post.refused:
        why = Text(
            "or state the figures that it is calculated from", "算定の基礎となる額を入力してもかまいません"
        )
        post.require("amount", why, ARTICLES[event.kind])
    post.set("assets_moved", ours if event.amount is None else event.amount)
    if abs((ours - event.amount).yen or 0) >= event.unit_size:
        post.warn(TRANSFER_AMOUNT_DIFFERS, stated=said("amount", event.amount), ours=said("amount", ours))
    if (owed := post.derived.get("transfer_contributions", ZERO)).positive:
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
    assets = post.here(event.net_assets).otherwise(larger(booked, 0))
    unconfirmed = event.is_last and event.net_assets is None
    growth = _GROWTH if unconfirmed and event.date > books.year_end + DAY else 1
    paid_in = post.derived.get("transfer_contributions", ZERO).otherwise(0)
    slack = paid_in + (event.unit_size - 1)
    if amount.exceeds(assets * growth + slack):
        post.object(
            MORE_THAN_THE_ASSETS,
            article=ARTICLES[event.kind],
            field="amount",
            amount=said("amount", amount),
            assets=said("amount", assets),
        )
    elif unconfirmed and (amount.exceeds(assets + slack) or assets.exceeds((amount + slack) * growth)):
        post.warn(
            NOT_THE_LAST_ASSETS,
            article=ARTICLES[event.kind],
            amount=said("amount", amount),
            assets=said("amount", assets),
        )


def _move_balances(post: Posting, event: PlanTransfer) -> None:
    stated, inward = event.numbers(), event.direction == "in"
    moved = Facts(
        {name: post.here(stated[name]) for name in TransferredBalances.model_fields if stated.get(name)}
    )
    if inward and not kind_of(post.books).may_retain_reserve:
        for name in moved:
            post.warn(NOTHING_RETAINED, name=field_label(name))
        return
    if not moved:
        return
    if event.is_last and (result := post.books.unappropriated) is not None:
        # It ends before its 剰余金処分 can be resolved, so the result goes along in the balances.
        post.adopt(
            appropriation.appropriation(post.facts.plus(surplus=result)),
            "separate_reserve",
            "carried_deficit",
        )
    for name, amount in () if inward else moved.items():
        if amount.exceeds(post.facts[name]) and (event.is_last or require_appropriation(post)):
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
NOT_THE_LAST_ASSETS = Notice(
    "transfer_not_all_assets",
    None,
    "The plan ends with this transfer of {amount}, and the books last had {assets}. If that was all that it had, "
    "state the same amount as net_assets.",
    "この移転（{amount}）で制度は消滅しますが、帳簿の直近の積立金は{assets}です。これが積立金の全額なら、同じ額を「純資産額」にも入力してください。",
)
AFTER_THE_VALUATION = Notice(
    "transfer_after_valuation",
    "法79条3項",
    "The valuation at {day} is from before this transfer of {amount}. The next closing or recalculation has it.",
    "{day}時点の評価には、この移転（{amount}）は含まれていません。次の決算・再計算から反映されます。",
)
IN_THE_YEAR_END = Notice(
    "transfer_in_valuation",
    "法79条3項",
    "The figures of {day} are taken to include this transfer of {amount}. If they do not, date it the next day.",
    "{day}の数値には、この移転（{amount}）が含まれているものとして扱います。含まれていなければ、翌日の日付で記録してください。",
)
MORE_THAN_THE_BALANCE = Notice(
    "transfer_exceeds_assets",
    None,
    "{amount} of {term} cannot leave a plan that has {balance}.",
    "{term}{balance}のうち{amount}を移すことはできません。",
)
