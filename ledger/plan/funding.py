"""The year-end funding tests (財政検証): their inputs, their order, and what carries over."""

from datetime import date

from ledger.events.fiscal import Closing, Opening, Recalculation
from ledger.events.parts import YearEndInputs
from ledger.plan import discontinuance, going_concern
from ledger.plan.books import FIGURE_GROUPS
from ledger.plan.ceiling import run_ceiling_test
from ledger.plan.contributions import next_year_contributions
from ledger.plan.discontinuance import OUTLOOK_NUMBERS, RANGE
from ledger.plan.posting import Posting
from ledger.plan.shortfall_decision import compare_with_recovery_plan, pending_contribution, recheck_decision
from ledger.rules import ceiling, deadlines, simplified
from ledger.rules import discontinuance as discontinuance_rules
from ledger.rules.calendar import end_of, month_end
from ledger.rules.going_concern import going_concern as going_concern_sheet
from ledger.rules.quantity import ZERO, Quantity
from ledger.rules.text import Text
from ledger.rules.worksheet import Facts

_MEASURED = (
    "members",
    "payroll",
    "annual_normal_contribution",
    "minimum_funding",
    "unrecognised_amount",
    "discontinuance_rate",
    "floor_rate",
    "ceiling_liability",
)
_OF_THE_YEAR = (
    "contributions_from_schedules",
    *_MEASURED,
    *OUTLOOK_NUMBERS,
    "allowance",
    "net_cash_flow",
    "income_return",
    "book_return",
)
_NIL_UNLESS_STATED = ("transfer_contributions", "transferred_assets", "unrecognised_amount")
_OF_THE_BASE_DATE = ("base_members", "base_liability", "base_minimum_funding", "base_funding_ceiling")


def enter_year_inputs(post: Posting, event: Opening | Closing) -> None:
    """Nothing that was measured at one year-end is carried to the next."""
    post.forget(*_OF_THE_YEAR, *FIGURE_GROUPS["funding"])
    stated = event.numbers()
    post.state(**{name: stated[name] for name in _OF_THE_YEAR if name in stated})
    fill_defaults(post, event.date)


def fill_defaults(post: Posting, day: date) -> None:
    facts = post.facts
    for name in _NIL_UNLESS_STATED:
        facts.setdefault(name, ZERO)
    for name in ("discontinuance_rate", "floor_rate"):
        if not facts[name].known:
            facts[name] = post.law.value(name, day)
    if facts["members"].value == 0:
        facts.setdefault("annual_normal_contribution", ZERO)


def open_funding(post: Posting, event: Opening) -> None:
    """An opening gets its two ratios. What followed from them lies before the ledger."""
    facts, books, day = post.facts, post.books, event.date
    if facts["minimum_funding"].known:
        post.adopt(discontinuance_rules.discontinuance(facts), "discontinuance_ratio")
        discontinuance.remember_ratio(post, facts, day)
    post.set(
        "going_concern_ratio",
        going_concern_sheet(facts, None, post.law, day, arrears=False)["going_concern_ratio"],
    )
    for back, ratio in enumerate(reversed(event.prior_discontinuance_ratios or ())):
        books.ratios = {**books.ratios, month_end(day, -12 * back): post.here(ratio)}
    if event.base_date == day:
        remember_base(post, facts, day)
    stated = event.numbers()
    post.state(**{name: stated.get(name) for name in _OF_THE_BASE_DATE})
    if event.base_date and event.base_date > day:
        message = Text(
            "The base date of the last 財政計算 cannot be after the opening.",
            "前回の財政計算の計算基準日は、開始残高の日付以前にします。",
        )
        post.object("base_date_in_future", message, field="base_date")
    going_concern.start_recalculation_cycle(post, event.base_date)
    _owe_next_report(post, day)


def run_funding_tests(post: Posting, event: Closing) -> None:
    books, facts, last, day = post.books, post.facts, post.before.closed, event.date
    for name in ("minimum_funding", "discontinuance_rate", "unrecognised_amount"):
        facts.setdefault(f"previous_{name}", last[name])
    facts.setdefault("pending_shortfall_contribution", pending_contribution(post, day))
    if books.simplified and not facts["minimum_funding"].known and facts["base_minimum_funding"].known:
        post.adopt(simplified.scaled(facts, "minimum_funding"), "minimum_funding")
    books.year_inputs = event
    _contributions_from_schedules(post, facts, day)
    _drop_lapsed(post, day)
    going_concern.check_missed_recalculation(post, day)
    going_concern.run_going_concern_test(post, day, books.yearly("normal", end_of(day)))
    going_concern.check_headcount(post, day)
    discontinuance.run_discontinuance_test(post, day)
    compare_with_recovery_plan(post, day)
    discontinuance.check_sections(post, facts, event.sections, event.unit_size)
    _follow_up(post, facts, event)
    post.owe("report", day, deadlines.report_due(day, post.law))
    if facts["surplus"].value:
        post.owe("appropriation", day, deadlines.report_due(day, post.law), facts["surplus"].yen)
    _owe_next_report(post, day)


def _contributions_from_schedules(post: Posting, facts: Facts, day: date) -> None:
    """Next year's ordinary contributions, unless stated. Only a shortfall or an excess has a use for them."""
    if facts["next_contributions"].known and not facts["contributions_from_schedules"].known:
        return
    assets = facts["net_assets"]
    if facts["minimum_funding"].exceeds(assets) or facts["ceiling_liability"].known or post.books.simplified:
        sheet = next_year_contributions(post, day)
        facts["next_contributions"] = post.here(sheet["next_contributions"])
        facts["contributions_from_schedules"] = Quantity(True)
        if sheet["next_contributions"].known:
            post.adopt(sheet)


def _follow_up(post: Posting, facts: Facts, inputs: YearEndInputs) -> None:
    day = post.books.year_end
    discontinuance.find_shortfall_range(post, facts, day, inputs.shortfall_rule)
    discontinuance.share_among_sections(post, post.facts[RANGE[0]], inputs.sections)
    run_ceiling_test(post, facts, day, nil=bool(inputs.contributions_nil), start=inputs.deduction_start)


def _drop_lapsed(post: Posting, day: date) -> None:
    """The ledger records no filing or payment, so what was decided drops out once its time has passed."""
    for owed in post.books.obligations:
        if owed.code == "shortfall_decision" and owed.about and owed.due == day:
            message = Text(
                "No decision is recorded on the 特例掛金 for the shortfall of {about}, which was payable by {due}.",
                "{about}の積立不足に対する特例掛金（{due}までに拠出）の決定が、記録されていません。",
                about=owed.about,
                due=owed.due,
            )
            post.warn("shortfall_decision_overdue", message, "規則59条1項")
        elif (
            owed.code in ("shortfall_payment", "shortfall_decision", "ceiling_deduction")
            and (owed.due or day) <= day
        ):
            post.discharge(owed.code, about=owed.about)
    post.discharge("report", "closing", "appropriation", "test_not_evaluated")


def _owe_next_report(post: Posting, day: date) -> None:
    following = month_end(day, 12)
    post.owe("closing", following, deadlines.report_due(following, post.law))


def enter_recalculated_inputs(post: Posting, event: Recalculation, base_date: date) -> None:
    stated = event.numbers()
    if base_date != post.before.valuation_date:
        post.forget("members", "payroll", "annual_normal_contribution")
    post.state(**{name: stated.get(name) for name in ("members", "payroll", "annual_normal_contribution")})


def revise_after_recalculation(post: Posting, event: Recalculation, base_date: date) -> None:
    """A recalculation at the year-end leaves the verdict, and changes the amount, exemption and ceiling."""
    books, stated = post.books, event.numbers()
    names = (
        "minimum_funding",
        "unrecognised_amount",
        "ceiling_liability",
        "discontinuance_rate",
        *OUTLOOK_NUMBERS,
    )
    revised = {name: post.here(stated[name]) for name in names if name in stated}
    at_year_end = base_date == books.year_end
    year = Facts(books.closed if at_year_end else (), **revised)
    remember_base(
        post, year.plus(**{name: post.facts[name] for name in ("members", "actuarial_liability")}), base_date
    )
    if at_year_end and "next_contributions" not in revised:
        _contributions_from_schedules(post, year, base_date)
    new_contributions = year["next_contributions"].value != books.closed["next_contributions"].value
    if not at_year_end or not (revised or event.sections or new_contributions):
        return
    old = books.closed["minimum_funding"]
    if old.known and year["minimum_funding"].value != old.value:
        post.facts.setdefault("closing_minimum_funding", old)
        if "previous_minimum_funding" not in revised:
            # The standard's own example: last year's amount moves in the same proportion.
            scaled = year["previous_minimum_funding"] * year["minimum_funding"] / old
            year["previous_minimum_funding"] = post.here(scaled.yen)
        if "next_minimum_funding" not in revised:
            year.pop("next_minimum_funding", None)
            post.forget("next_minimum_funding")
    stated_change = books.year_inputs is not None and books.year_inputs.next_asset_change is not None
    restated = {"next_contributions", "next_benefits", "next_yield"} & set(revised)
    if "next_asset_change" not in revised and (restated or (new_contributions and not stated_change)):
        year.pop("next_asset_change", None)
        post.forget("next_asset_change")
    post.facts.update(revised)
    if year["minimum_funding"].known:
        discontinuance.remember_ratio(post, year, base_date)
    if books.year_inputs is not None:
        sections = event.sections or (
            None if "closing_minimum_funding" in post.facts else books.year_inputs.sections
        )
        books.year_inputs = books.year_inputs.model_copy(update={"sections": sections})
        discontinuance.check_sections(post, year, event.sections, event.unit_size)
        _follow_up(post, year, books.year_inputs)
        recheck_decision(post)
    books.closed = year


def remember_base(post: Posting, facts: Facts, day: date) -> None:
    """What later years measure their headcount against, and what a simplified plan scales."""
    post.set("base_members", facts["members"])
    post.set("base_liability", facts["actuarial_liability"])
    post.set("base_minimum_funding", facts["minimum_funding"])
    inputs = Facts({name: facts[name] for name in ("ceiling_liability", "minimum_funding")})
    known = inputs["ceiling_liability"].known
    post.set(
        "base_funding_ceiling",
        ceiling.funding_ceiling(inputs, post.law, day)["funding_ceiling"] if known else None,
    )
