"""What the plan decides about a shortfall: a 特例掛金 within the range, or a 回復計画."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.core.quantity import UNKNOWN, Quantity, larger
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet
from ledger.events.fiscal import ContributionChange
from ledger.plan.books import Recovery
from ledger.plan.funding.discontinuance import (
    RANGE,
    UNRECORDED,
    payment_year_start,
    share_among_sections,
)
from ledger.plan.funding.recovery import adopt_recovery_plan, is_behind
from ledger.plan.posting import Posting, said
from ledger.rules import deadlines
from ledger.rules.calendar import statutory_year
from ledger.rules.discontinuance import STANDARD, Timing, counted_assets, shortfall_line
from ledger.rules.recovery_plan import ARTICLE


def decide_shortfall(post: Posting, event: ContributionChange) -> None:
    books, facts = post.books, post.facts
    day, amount, plan = books.year_end, event.shortfall_contribution, event.recovery_plan
    for owed in books.obligations:
        if owed.code == "shortfall_decision" and owed.about != day and owed.due and owed.due > day:
            if owed.detail and books.terms.shortfall_timing == "next_year":
                continue  # release 1 let this pass
            post.object(EARLIER_SHORTFALL_UNDECIDED, field="date", about=owed.about, day=day)
            return
    if plan is not None:
        _note_adoption(post)
        adopt_recovery_plan(post, plan, Facts(books.footing), day)
    running = books.recovery
    if running and running.about == day:
        amount = facts["recovery_addition"].yen if amount is None else amount
    if amount is None:
        return
    post.set("shortfall_contribution", amount)
    timing = "year_after_next" if running and _goes_on(post, running, event) else _by_range(post, amount)
    decided = facts["shortfall_contribution"]
    post.withdraw("shortfall_range", "shortfall_decision_outdated", "recovery_addition_due")
    post.discharge("shortfall_decision", "shortfall_payment", about=day)
    if decided.positive and timing:
        post.owe("shortfall_payment", day, deadlines.payment_year_end(books.years, day, timing), decided.yen)
    share_among_sections(post, decided, books.year_inputs.sections if books.year_inputs else None)


def _note_adoption(post: Posting) -> None:
    books = post.books
    if books.recovery and books.recovery.about < books.year_end:
        message = Text(
            "This 回復計画 takes the place of the one for the shortfall of {about}. Its years count anew.",
            "{about}の積立不足に対する回復計画を見直します。回復までの年数は改めて数えます。",
            about=books.recovery.about,
        )
        post.withdraw("recovery_behind")
        post.inform("recovery_revised", message, STANDARD)
    elif books.decided_by_range == books.years.before(books.year_end):
        post.warn(TO_A_RECOVERY_PLAN)


def _goes_on(post: Posting, running: Recovery, event: ContributionChange) -> bool:
    """Whether the amount is one under the 回復計画. One that only 規則58条 explains ends the plan."""
    facts, books, name = post.facts, post.books, "shortfall_contribution"
    amount, addition, is_later = facts[name], facts["recovery_addition"], running.about < books.year_end
    if event.recovery_foreseen and is_later:
        books.recovery = running._replace(
            level=post.here(running.level - larger(addition - amount, 0)).otherwise(0)
        )
        post.inform(
            RECOVERY_EASED, addition=said(name, addition), amount=said(name, amount), reason=event.reason
        )
        return True
    is_planned = addition.known and abs((amount - addition).yen or 0) < event.unit_size
    if is_later and not is_planned and amount.value == 0 and facts["shortfall_exempt"].value:
        return True
    if is_later and not is_planned and (_is_in_range(post, amount) or not addition.known):
        books.recovery = None
        post.warn(
            FROM_A_RECOVERY_PLAN,
            amount=said(name, amount),
            addition=said(name, addition),
            reason=event.reason,
        )
        return False
    if is_later and is_behind(post):
        post.warn(RECOVERY_NOT_REVISED)
    if not is_planned:
        sheet = Sheet("", books.footing)
        shortfall = shortfall_line(sheet, sheet.given("minimum_funding"), counted_assets(sheet))
        post.within(name, amount, addition, larger(addition, shortfall), ARTICLE)
    return True


def _is_in_range(post: Posting, amount: Quantity) -> bool:
    least, most = (post.facts[name] for name in RANGE)
    return not (least.exceeds(amount) or amount.exceeds(most))


def _by_range(post: Posting, amount: int) -> Timing | None:
    books, timing = post.books, post.books.terms.shortfall_timing
    if timing is None and amount:
        why = Text(
            "it is a term of the plan; record it in a terms change", "規約の定めです。規約変更で記録します"
        )
        post.require("shortfall_timing", why, "規則59条1項")
    if timing and statutory_year(payment_year_start(post, books.year_end, timing)) == _RELIEF_YEAR:
        post.exceptions.offer(_LOWER_AMOUNT, "shortfall_contribution")
    books.decided_by_range = books.year_end if amount else None
    _check_range(post, amount)
    return timing


def _check_range(post: Posting, amount: int) -> None:
    facts = post.facts
    if not facts[RANGE[0]].known:
        post.warn(SHORTFALL_DECISION_UNCHECKED, amount=said("amount", amount))
    elif not (amount == 0 and facts["shortfall_exempt"].value):
        post.within("shortfall_contribution", amount, facts[RANGE[0]], facts[RANGE[1]], "規則58条")


def recheck_decision(post: Posting) -> None:
    """A recalculation has moved the range under a decision that was already taken."""
    facts, decided = post.facts, post.facts["shortfall_contribution"]
    if not decided.known:
        return
    waived = decided.value == 0 and facts["shortfall_exempt"].value
    running, day = post.books.recovery, post.books.year_end
    if running and running.about < day:
        outdated = facts["recovery_addition"].exceeds(decided) and not waived
    else:
        outdated = running is not None or not (waived or _is_in_range(post, decided))
    if outdated:
        post.warn(SHORTFALL_DECISION_OUTDATED, amount=said("amount", decided))
        post.forget("shortfall_contribution")
        post.discharge("shortfall_payment", about=day)
        if running and running.about == day:
            post.forget("recovery_addition", "recovery_contribution_min")
            post.books.recovery = None
    else:
        post.withdraw("shortfall_range", "recovery_addition_due")
        post.discharge("shortfall_decision", about=post.books.year_end)


def enter_pending_contribution(post: Posting, day: date, unit: int) -> None:
    name, recorded = "pending_shortfall_contribution", _pending_contribution(post, day)
    if recorded.positive and abs((post.facts[name] - recorded).yen or 0) >= unit:
        post.warn(
            PENDING_DIFFERS,
            term=label(name),
            stated=said(name, post.facts[name]),
            recorded=said(name, recorded),
        )
    post.default(name, recorded)


def _pending_contribution(post: Posting, day: date) -> Quantity:
    """What last year's shortfall will bring in during the year after `day`."""
    last, paid_by = post.books.years.before(day), post.books.years.after(day)
    for owed in post.before.obligations:
        # With no `due` the plan's timing was unknown, so it may be that year.
        if owed.about == last and owed.due in (paid_by, None):
            if owed.code == "shortfall_payment":
                return post.before.facts["shortfall_contribution"]
            if owed.code == "shortfall_decision":
                return UNKNOWN
    passed = post.before.ratios.get(last, UNKNOWN)
    settled = post.before.closed["funding_shortfall"].known or (
        passed.known and not Quantity(1).exceeds(passed)
    )
    return Quantity(0) if settled else UNRECORDED


_RELIEF_YEAR = 2021
_LOWER_AMOUNT = Text(
    "規則 制定時附則15条 let a plan pay less in a year that began in FY2021.",
    "令和3年度に始まる事業年度の特例掛金は、規則 制定時附則15条により減額できました。",
)
EARLIER_SHORTFALL_UNDECIDED = Notice(
    "earlier_shortfall_undecided",
    "規則59条1項",
    "A decision answers the latest closing before its date, and the shortfall of {about} has none yet. "
    "Record that one first, dated before {day}.",
    "特例掛金の決定は、その日付の直前の決算に対するものです。{about}の積立不足に対する決定が未記録のため、"
    "先に{day}より前の日付で記録してください。",
)
TO_A_RECOVERY_PLAN = Notice(
    "shortfall_method_changed",
    STANDARD,
    "Last year's 特例掛金 went by 規則58条, and this year's goes by a 回復計画. The method is to be kept unless "
    "there is a good reason, on which the actuary should comment.",
    "特例掛金の方法を、前年度の規則58条から回復計画に変更しています。合理的な理由がない限り継続して用いるもので、"
    "変更には年金数理人の所見を付けることが望まれます。",
)
RECOVERY_EASED = Notice(
    "recovery_eased",
    STANDARD,
    "The addition under the 回復計画 is lowered from {addition} to {amount}, since the plan is expected to recover "
    "in the years left. The reason given: {reason}",
    "残余期間内の回復が見込まれるため、回復計画による追加拠出を{addition}から{amount}に引き下げます。理由: {reason}",
)
FROM_A_RECOVERY_PLAN = Notice(
    "shortfall_method_changed",
    STANDARD,
    "The 特例掛金 of {amount} goes by 規則58条, so the running 回復計画 ends: it would add "
    "{addition}. The method is "
    "to be kept unless there is a good reason. The reason given: {reason}",
    "特例掛金{amount}は規則58条による額のため、実施中の回復計画（追加拠出額{addition}）は終了します。"
    "合理的な理由がない限り、方法は継続して用いるものです。理由: {reason}",
)
RECOVERY_NOT_REVISED = Notice(
    "recovery_not_revised",
    STANDARD,
    "The plan is behind its 回復計画, so this amount may not bring it back in time. Record a revised plan.",
    "積立比率が回復計画を下回っているため、この額では期間内に回復しないおそれがあります。見直した回復計画を記録してください。",
)
SHORTFALL_DECISION_UNCHECKED = Notice(
    "shortfall_decision_unchecked",
    "規則58条",
    "The 特例掛金 of {amount} could not be checked: its range is not evaluated.",
    "特例掛金{amount}は、上限・下限が未判定のため確認できません。",
)
SHORTFALL_DECISION_OUTDATED = Notice(
    "shortfall_decision_outdated",
    "規則58条1項1号",
    "The 特例掛金 of {amount} was decided before this recalculation, which changes its basis. Decide it anew.",
    "特例掛金{amount}はこの再計算の前に決めたもので、前提が変わっています。決め直してください。",
)
PENDING_DIFFERS = Notice(
    "pending_differs",
    STANDARD,
    "The stated {term} of {stated} is used. Last year's recorded decision is {recorded}.",
    "{term}には入力値{stated}を使っています。前年度について記録した決定額は{recorded}です。",
)
