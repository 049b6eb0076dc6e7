"""定率: a fixed share of the balance each year (規則46条1項3号)."""

from __future__ import annotations

from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.quantity import Quantity, quantity
from ledger.core.text import Text
from ledger.events.schedules import Schedule
from ledger.plan.contributions.schedules.design import Design, exact_years
from ledger.plan.contributions.schedules.level import level_layer
from ledger.plan.posting import said
from ledger.rules import amortisation
from ledger.rules.calendar import day_at
from ledger.rules.layers import (
    FOREVER,
    DecliningLayer,
    Layer,
    last_end,
)


def declining_layers(design: Design, spec: Schedule) -> tuple[Layer, ...] | None:
    post, facts = design.post, design.facts(share=quantity(spec.share))
    if spec.share is None:
        design.needs(
            "share",
            Text("the method is a fixed share of the balance", "定率の方法に必要です"),
            design.article(3),
        )
        return None
    least, most = design.limit("share_min"), design.limit("share_max")
    if not post.within("share", spec.share, least, most, design.article(3), f"{design.field}.share"):
        return None
    start = max(design.start, design.at)
    sheet = amortisation.declining_contribution(facts)
    if design.lacks(sheet["yearly_amount"] + sheet["interest_rate"]):
        return None
    balance, normal = sheet["balance"].yen or 0, post.books.yearly("normal", start)
    special_end = (last_end(post.books.layers("special")) or start) if design.kind == "risk" else start
    if (
        design.kind == "risk"
        and "special" not in post.books.schedules
        and post.facts["special_contribution_pv"].value
    ):
        special_end = FOREVER

    def small(amount: int) -> bool:
        return normal.known and not Quantity(amount).exceeds(normal)

    if spec.years is not None:
        if design.kind == "risk" and small(balance) and spec.years:
            # Small enough for a lump sum, but it must outlast the 特別掛金 (実務基準 第3節2(5)).
            layer = level_layer(design, exact_years(spec.years))
            return None if layer is None else (layer,)
        post.object(WRONG_METHOD, article=design.article(3), field=f"{design.field}.years")
        return None
    if spec.lump_sum_finish and not normal.known:
        post.require(
            "annual_normal_contribution",
            Text("a lump-sum finish is judged against it", "一括償却の判定に必要です"),
            design.article(3),
        )
    rate = post.facts["interest_rate"]
    balances, finishes = amortisation.declining_balances(
        balance,
        quantity(spec.share),
        rate,
        lambda year, left: spec.lump_sum_finish is not False and small(left) and start + year >= special_end,
    )
    if not finishes and balances[-1] > 100:
        post.object(NEVER_PAID_OFF, article=design.article(3), field=f"{design.field}.share")
        return None
    if finishes:
        sheet.given("implied_years", len(balances), "実務基準 第3節2(4)")
    if finishes and spec.lump_sum_finish is None:
        post.inform(
            LUMP_SUM_ASSUMED,
            article=design.article(3),
            amount=said("amount", balances[-1]),
            day=day_at(start + len(balances) - 1),
        )
    design.adopt(sheet)
    share = Fraction(spec.share)
    return (
        DecliningLayer(
            design.kind,
            share,
            rate.value or 0,
            balances,
            not finishes,
            start,
            start + len(balances),
            post.seq,
            part=design.part,
        ),
    )


WRONG_METHOD = Notice(
    "wrong_method",
    None,
    "A declining balance has no stated term: it follows from the share.",
    "定率の方法では期間を入力しません。割合から決まります。",
)
NEVER_PAID_OFF = Notice(
    "never_paid_off",
    None,
    "At this interest rate the share never pays the balance off.",
    "この予定利率では、この割合で残高が減りません。",
)
LUMP_SUM_ASSUMED = Notice(
    "lump_sum_assumed",
    None,
    "The last {amount} is paid in one sum from {day}. If the plan's rules do not say so, "
    "state `lump_sum_finish: no`.",
    "残高{amount}は{day}からの年度に一括して拠出するものとしています。規約にその定めがなければ、「一括償却する」を「いいえ」にしてください。",
)
