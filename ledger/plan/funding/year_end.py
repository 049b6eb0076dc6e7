"""The year-end funding tests (財政検証): their inputs, their order, and what carries over."""

from datetime import date
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.quantity import UNKNOWN, ZERO, larger
from ledger.core.worksheet import Facts
from ledger.events.fiscal import Balances, Closing, Event, Opening
from ledger.plan.books import FIGURE_GROUPS
from ledger.plan.funding import discontinuance, going_concern, recalculation_cycle
from ledger.plan.funding.ceiling import run_ceiling_test
from ledger.plan.funding.discontinuance import RANGE
from ledger.plan.funding.recovery import compare_with_recovery_plan, follow_recovery_plan
from ledger.plan.funding.shortfall_decision import enter_pending_contribution
from ledger.plan.funding.stated_rates import check_stated_rates
from ledger.plan.funding.year_length import note_year_length
from ledger.plan.posting import Posting, said
from ledger.rules import ceiling, deadlines
from ledger.rules import discontinuance as discontinuance_rules
from ledger.rules.going_concern import going_concern as going_concern_sheet

# Any other number that a closing states is a fact of that year alone.
OF_THE_YEAR = tuple(
    name for name in Closing.number_fields() if name not in (*Balances.model_fields, *Event.model_fields)
)
_MEASURED = (*OF_THE_YEAR, *FIGURE_GROUPS["funding"], *FIGURE_GROUPS["life"], "minimum_funding_scaled")
_NIL_UNLESS_STATED = ("transfer_contributions", "transferred_assets", "unrecognised_amount")
_OF_THE_BASE_DATE = tuple(name for name in Opening.number_fields() if name.startswith("base_"))


def enter_year_inputs(post: Posting, event: Opening | Closing) -> None:
    """Nothing that was measured at one year-end is carried to the next."""
    post.forget(*_MEASURED)
    post.state(**event.among(OF_THE_YEAR))
    fill_defaults(post, event.date)
    check_stated_rates(post, event, event.date)


def fill_defaults(post: Posting, day: date) -> None:
    facts = post.facts
    for name in _NIL_UNLESS_STATED:
        post.default(name, ZERO)
    for name in ("discontinuance_rate", "floor_rate"):
        if not facts[name].known:
            post.carry(name, post.law.value(name, day))
    if facts["members"].value == 0:
        post.default("annual_normal_contribution", ZERO)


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
    own, listed = facts["discontinuance_ratio"], post.here((event.prior_discontinuance_ratios or [None])[-1])
    if larger(own - listed, listed - own).exceeds(Fraction(1, 100)):
        post.warn(
            PRIOR_RATIOS_DIFFER,
            listed=said("discontinuance_ratio", listed),
            own=said("discontinuance_ratio", own),
        )
    for back, ratio in enumerate(reversed(event.prior_discontinuance_ratios or ())):
        books.ratios = {**books.ratios, books.years.before(day, back): post.here(ratio)}
    if event.base_date == day:
        remember_base(post, facts, day)
    stated = event.numbers()
    post.state(**{name: stated.get(name) for name in _OF_THE_BASE_DATE})
    if event.base_date and event.base_date > day:
        post.object(BASE_DATE_IN_FUTURE, field="base_date")
    recalculation_cycle.start_recalculation_cycle(post, event.base_date)
    _owe_next_report(post, day)


def run_funding_tests(post: Posting, event: Closing) -> None:
    books, facts, last, day = post.books, post.facts, post.before.footing, event.date
    for name in ("minimum_funding", "discontinuance_rate", "unrecognised_amount"):
        # After a mid-year change of benefits last year's amount is on another footing, and would mislead.
        comparable = name != "minimum_funding" or not books.reshaped
        post.default(f"previous_{name}", last[name] if comparable else UNKNOWN)
    books.reshaped = False
    enter_pending_contribution(post, day, event.unit_size)
    books.year_inputs = event
    _drop_lapsed(post, day)
    recalculation_cycle.check_missed_recalculation(post, day)
    going_concern.run_going_concern_test(post, day)
    recalculation_cycle.check_headcount(post, day)
    discontinuance.run_discontinuance_test(post, day)
    compare_with_recovery_plan(post, day)
    discontinuance.check_sections(post, facts, event.sections, event.unit_size)
    post.close_year()
    follow_up(post)
    due = deadlines.report_due(day, post.law)
    post.owe("report", day, due, None, books.terms.plan_form)
    if facts["surplus"].value:
        post.owe("appropriation", day, due, facts["surplus"].yen)
    _owe_next_report(post, day)


def follow_up(post: Posting) -> None:
    """What follows from the verdicts: the 特例掛金 and the ceiling. Estimates are made afresh each time."""
    books, inputs = post.books, post.books.year_inputs
    if inputs is None:
        return
    facts, day = Facts(books.footing), books.year_end
    for name in ("next_minimum_funding", "next_asset_change"):
        post.carry(name, facts[name])
    discontinuance.find_shortfall_range(post, facts, day, inputs.shortfall_rule)
    follow_recovery_plan(post, facts, day)
    discontinuance.share_among_sections(post, post.facts[RANGE[0]], inputs.sections)
    run_ceiling_test(post, facts, day, nil=bool(inputs.contributions_nil), start=inputs.deduction_start)
    note_year_length(post)


def _drop_lapsed(post: Posting, day: date) -> None:
    """The ledger records no filing or payment, so what was decided drops out once its time has passed."""
    for owed in post.books.obligations:
        if owed.code == "shortfall_decision" and owed.about and owed.due == day:
            post.warn(SHORTFALL_DECISION_OVERDUE, about=owed.about, due=owed.due)
        elif (
            owed.code in ("shortfall_payment", "shortfall_decision", "ceiling_deduction")
            and (owed.due or day) <= day
        ):
            post.discharge(owed.code, about=owed.about)
        elif (
            owed.code in ("exception", "lump_sum_payment")
            and owed.about
            and owed.about <= post.before.year_end
        ):
            post.discharge(owed.code, about=owed.about)  # its year has been reported on
    post.discharge("report", "closing", "appropriation", "test_not_evaluated")


def _owe_next_report(post: Posting, day: date) -> None:
    following = post.books.years.after(day)
    post.owe(
        "closing", following, deadlines.report_due(following, post.law), None, post.books.terms.plan_form
    )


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


PRIOR_RATIOS_DIFFER = Notice(
    "prior_ratios_differ",
    "規則59条2項",
    "The earlier ratios end with {listed}, which is taken as the opening's own year. Its figures give {own}.",
    "過去の積立比率の最後の値{listed}を開始残高の年度の比率として使いますが、開始残高の数値からは{own}になります。",
)
BASE_DATE_IN_FUTURE = Notice(
    "base_date_in_future",
    None,
    "The base date of the last 財政計算 cannot be after the opening.",
    "前回の財政計算の計算基準日は、開始残高の日付以前にします。",
)
SHORTFALL_DECISION_OVERDUE = Notice(
    "shortfall_decision_overdue",
    "規則59条1項",
    "No decision is recorded on the 特例掛金 for the shortfall of {about}, which was payable by {due}.",
    "{about}の積立不足に対する特例掛金（{due}までに拠出）の決定が、記録されていません。",
)
