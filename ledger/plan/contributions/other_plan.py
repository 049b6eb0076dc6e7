"""他制度掛金相当額, which is set again at each recalculation (令和3年省令150号 12条)."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.quantity import Quantity
from ledger.core.text import Text
from ledger.events.fiscal import Recalculation
from ledger.plan.posting import Posting, said
from ledger.rules import deadlines, other_plan
from ledger.rules.calendar import add_months, end_of
from ledger.rules.other_plan import ORDINANCE

NAME = "other_plan_contribution"
IN_FORCE = date(2024, 12, 1)


def enter_stated(post: Posting, stated: int | None) -> None:
    if stated is None:
        return
    post.set(NAME, other_plan.to_thousand_yen(Quantity(stated)))
    post.discharge(NAME)
    if post.facts[NAME].value != stated:
        post.inform(OTHER_PLAN_ROUNDED, stated=said(NAME, stated), rounded=said(NAME, post.facts[NAME]))


def set_again(post: Posting, event: Recalculation, base_date: date, *, simple: bool) -> None:
    """`simple`: the plan's kind uses the simple method. Any plan may, for a base date before the ordinance."""
    post.forget(NAME)
    post.discharge(NAME)
    enter_stated(post, event.other_plan_contribution)
    # One from over six years before it had given way to the next by then.
    if event.other_plan_contribution is not None or base_date < add_months(IN_FORCE, -72):
        return
    if simple or base_date < IN_FORCE:
        moment = max([end_of(base_date), *(layer.start for layer in post.books.layers("normal"))])
        facts = post.facts.plus(
            annual_normal_contribution=post.books.yearly("normal", moment),
            member_contributions=post.here(event.member_contributions),
        )
        post.possible(
            "member_contributions",
            event.member_contributions,
            None,
            facts["annual_normal_contribution"],
            ORDINANCE,
        )
        if (sheet := other_plan.by_contributions(facts))[NAME].known:
            sheet.notes += [] if simple else [_IN_TRANSITION]
            post.adopt(sheet, NAME)
    if (
        not (simple and post.facts[NAME].known)
        and deadlines.latest_start(base_date, extended=True) >= IN_FORCE
    ):
        post.owe(NAME, base_date, None, post.facts[NAME].yen, "simple" if post.facts[NAME].known else None)


_IN_TRANSITION = Text(
    "By the simple method, which 附則2条 allows for a base date before 2024-12-01. "
    "If the actuary used 3条, state that amount.",
    "令和6年12月1日より前の計算基準日に認められる簡便な方法（附則2条）によっています。3条で算定した場合は、その額を入力してください。",
)
OTHER_PLAN_ROUNDED = Notice(
    "other_plan_rounded",
    f"{ORDINANCE} 11条",
    "The 他制度掛金相当額 goes by the thousand yen, so {stated} counts as {rounded}.",
    "他制度掛金相当額は千円単位のため、{stated}は{rounded}として扱います。",
)
