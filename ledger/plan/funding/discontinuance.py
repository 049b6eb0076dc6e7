"""The discontinuance test at a closing, and the range of the 特例掛金."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.core.quantity import UNKNOWN, Quantity
from ledger.core.text import Text, fiscal_year_name
from ledger.core.worksheet import Cited, Facts, Sheet, missing_inputs
from ledger.events.parts import Section
from ledger.plan.contributions.next_year import fill_next_contributions
from ledger.plan.posting import Posting, said
from ledger.rules import deadlines, discontinuance, next_year
from ledger.rules.calendar import DAY
from ledger.rules.discontinuance import STANDARD, YEARS_LOOKED_BACK, ShortfallRule, Timing

RANGE = ("shortfall_contribution_min", "shortfall_contribution_max")
RANGE_FINDINGS = (
    "shortfall_range",
    "shortfall_exempt",
    "shortfall_not_evaluated",
    "exemption_not_evaluated",
    "pending_taken_as_nil",
)
# A nil that rests on the lack of a record, not on a passed test.
UNRECORDED = Quantity(0)


def run_discontinuance_test(post: Posting, day: date) -> None:
    facts = post.facts
    sheet = post.adopt(discontinuance.discontinuance(facts), "discontinuance_ratio", "funding_shortfall")
    remember_ratio(post, facts, day)
    if not sheet["funding_shortfall"].known:
        missing = missing_inputs(sheet["funding_shortfall"])
        post.not_evaluated("discontinuance_not_evaluated", "discontinuance", missing, "法63条")
        post.owe("test_not_evaluated", day, None)
    elif sheet["funding_shortfall"].positive:
        post.warn(
            DISCONTINUANCE_FAILED,
            gap=said("amount", sheet["funding_shortfall"]),
            ratio=said("discontinuance_ratio", sheet["discontinuance_ratio"]),
        )


def remember_ratio(post: Posting, facts: Facts, day: date) -> None:
    minimum = facts["minimum_funding"]
    ratio = 1 if minimum.value == 0 else facts["net_assets"] / minimum
    oldest = post.books.years.before(day, YEARS_LOOKED_BACK)
    recent = {end: kept for end, kept in post.books.ratios.items() if end >= oldest}
    post.books.ratios = recent | {day: post.here(ratio)}


def find_shortfall_range(post: Posting, facts: Facts, day: date, rule: ShortfallRule | None) -> None:
    """`facts` are those of the year-end. The verdict is already in them, and is not changed here."""
    post.forget(*RANGE, "shortfall_exempt")
    post.withdraw(*RANGE_FINDINGS)
    post.discharge("shortfall_decision", about=day)
    verdict, timing = facts["funding_shortfall"], post.books.terms.shortfall_timing
    if not verdict.known:
        return
    if not verdict.positive:
        post.state(shortfall_contribution_min=0, shortfall_contribution_max=0, shortfall_exempt=False)
        return
    exempt = _exemption(post, facts, day)
    if timing == "year_after_next" and facts["pending_shortfall_contribution"] is UNRECORDED:
        post.warn(PENDING_TAKEN_AS_NIL)
    if day < post.law.day("shortfall_first_year_end", day):
        post.inform(SHORTFALL_NOT_EVALUATED)
    elif timing is None:
        post.not_evaluated("shortfall_not_evaluated", "shortfall", ["shortfall_timing"], "規則59条1項")
    else:
        rule = _rule_in_force(post, day, rule)
        estimates = estimate_next_year(post, facts, day) if timing == "year_after_next" else []
        sheet = post.adopt(discontinuance.shortfall_contribution(facts, timing, rule, post.law, day), *RANGE)
        if not sheet[RANGE[0]].known:
            post.not_evaluated("shortfall_not_evaluated", "shortfall", _missing(sheet, estimates), "規則58条")
        elif rule == "from_2018" and timing == "year_after_next" and sheet[RANGE[1]].value == 0:
            exempt = Quantity(True)
    post.set("shortfall_exempt", exempt)
    _advise(post, day)


def _rule_in_force(post: Posting, day: date, chosen: ShortfallRule | None) -> ShortfallRule:
    amended = post.law.day("shortfall_amended_on", day)
    if chosen is None:
        return "from_2018" if day >= amended else "before_2018"
    if chosen == "before_2018":
        limit = post.law.day("shortfall_old_rule_last_year_end", day)
        lawful = day <= limit
        message = Text(
            "The rule from before 2018-06-22 is only for year-ends up to {limit}.",
            "平成30年6月22日改正前の規則を使えるのは、事業年度末が{limit}までの決算です。",
            limit=limit,
        )
    else:
        timing = post.books.terms.shortfall_timing or "next_year"
        lawful = day >= amended or payment_year_start(post, day, timing) >= amended
        message = Text(
            "The amended rule is only for contributions that start on or after {limit}.",
            "改正後の規則を使えるのは、掛金の適用日が{limit}以降の場合です。",
            limit=amended,
        )
    if not lawful:
        post.object("wrong_shortfall_rule", message, STANDARD, "shortfall_rule")
    return chosen


def payment_year_start(post: Posting, day: date, timing: Timing) -> date:
    return (day if timing == "next_year" else post.books.years.after(day)) + DAY


def fill_neighbouring_rates(post: Posting, facts: Facts, day: date) -> None:
    """From the table, unless the plan's own rate departs from it: a step between the two would be no change of rate.

    This year's rate then serves for next year, as the standard allows, and last year's must be the plan's own.
    """
    rate, published = facts["discontinuance_rate"], post.law.value("discontinuance_rate", day)
    departs = published.known and rate.value != published.value
    if departs and isinstance(facts["previous_discontinuance_rate"], Cited):
        del facts["previous_discontinuance_rate"]
    years = post.books.years
    for when, end, own in (("previous", years.before(day), UNKNOWN), ("next", years.after(day), rate)):
        if not facts[name := f"{when}_discontinuance_rate"].known:
            facts[name] = own if departs else post.law.value("discontinuance_rate", end)


def estimate_next_year(post: Posting, facts: Facts, day: date) -> list[Sheet]:
    """Adds to `facts` what was not stated. Returns the estimates that could not be made."""
    sheets = []
    if not facts["next_minimum_funding"].known:
        fill_neighbouring_rates(post, facts, day)
        sheets.append(next_year.next_minimum_funding(facts, post.law, day))
    if not facts["next_asset_change"].known:
        fill_next_contributions(post, facts, day)
        sheets.append(next_year.next_asset_change(facts, post.books.terms.return_method or "opening_assets"))
    for sheet in sheets:
        if sheet[sheet.key].known:
            post.adopt(sheet, sheet.key)
            facts[sheet.key] = post.facts[sheet.key]
    return [sheet for sheet in sheets if not sheet[sheet.key].known]


def _missing(sheet: Sheet, estimates: list[Sheet]) -> list[str]:
    """An estimate that lacks one input asks for that input; one that lacks more asks for its result."""
    wanted = {e.key: missing_inputs(e[e.key]) for e in estimates}
    names = missing_inputs(sheet[RANGE[0]])
    return list(dict.fromkeys(wanted[name][0] if len(wanted.get(name, ())) == 1 else name for name in names))


def _exemption(post: Posting, facts: Facts, day: date) -> Quantity:
    years = post.books.years
    ends = [years.before(day, back) for back in range(YEARS_LOOKED_BACK, 0, -1)]
    earlier = [(end, years.name(end), post.books.ratios.get(end, UNKNOWN)) for end in ends]
    exempt = post.adopt(discontinuance.exemption(facts, earlier, post.law, day))["shortfall_exempt"]
    if not exempt.known and facts["minimum_funding"].positive:
        post.not_evaluated(
            "exemption_not_evaluated", "exemption", ["prior_discontinuance_ratios"], "規則59条2項"
        )
    return exempt


def _advise(post: Posting, day: date) -> None:
    facts, timing = post.facts, post.books.terms.shortfall_timing
    least, most = (facts[name] for name in RANGE)
    due = timing and deadlines.payment_year_end(post.books.years, day, timing)
    if facts["shortfall_exempt"].value:
        post.inform(SHORTFALL_EXEMPT)
    elif most.value != 0:
        post.owe("shortfall_decision", day, due, least.yen)
        if due and least.known:
            post.warn(
                SHORTFALL_RANGE,
                least=said("amount", least),
                most=said("amount", most),
                year=fiscal_year_name(post.books.years.name(due)),
                due=due,
            )


def share_among_sections(post: Posting, amount: Quantity, sections: tuple[Section, ...] | None) -> None:
    if sections and amount.positive and any(s.minimum_funding > s.net_assets for s in sections):
        parts = [(s.name, Quantity(s.net_assets), Quantity(s.minimum_funding)) for s in sections]
        post.adopt(discontinuance.section_shares(amount, parts))


def check_sections(post: Posting, facts: Facts, sections: tuple[Section, ...] | None, unit: int) -> None:
    if not sections:
        return
    for name in ("net_assets", "minimum_funding"):
        together, whole = sum(getattr(section, name) for section in sections), facts[name].yen
        if whole is not None and abs(together - whole) > (len(sections) * unit if unit > 1 else 0):
            post.object(
                SECTIONS_DO_NOT_ADD_UP,
                field="sections",
                together=said(name, together),
                whole=said(name, whole),
                name=label(name),
            )


DISCONTINUANCE_FAILED = Notice(
    "discontinuance_failed",
    "法63条",
    "The discontinuance test (非継続基準) fails: net assets are {gap} short of the minimum funding "
    "(最低積立基準額), a ratio of {ratio}.",
    "非継続基準に抵触しています。純資産額が最低積立基準額を{gap}下回り、積立比率は{ratio}です。",
)
PENDING_TAKEN_AS_NIL = Notice(
    "pending_taken_as_nil",
    STANDARD,
    "Last year's 特例掛金 is not in the ledger and is taken as nil. If one is payable next year, state it as "
    "pending_shortfall_contribution.",
    "前年度の積立不足に対する特例掛金は帳簿にないため、ないものとしています。翌事業年度に拠出する額があれば、"
    "「翌事業年度に拠出する規則59条の掛金」に入力してください。",
)
SHORTFALL_NOT_EVALUATED = Notice(
    "shortfall_not_evaluated",
    "規則58条",
    "The amount of the 特例掛金 is not evaluated: the wording of 規則58条 before 2016-04-08 is not on file.",
    "特例掛金の額は算定していません。平成28年4月8日より前の規則58条は、本製品に収録していません。",
)
SHORTFALL_EXEMPT = Notice(
    "shortfall_exempt",
    "規則59条2項",
    "The plan may choose to pay no 特例掛金 for this year's shortfall.",
    "この年度の積立不足については、特例掛金を拠出しないことができます。",
)
SHORTFALL_RANGE = Notice(
    "shortfall_range",
    "規則58条, 59条1項",
    "A 特例掛金 of {least} to {most} is to be paid in {year}, by {due}, unless a 回復計画 is adopted. "
    "Record the decision as a contribution change.",
    "回復計画によらない場合、{least}以上{most}以下の特例掛金を{year}（{due}まで）に拠出します。"
    "決めた額は掛金変更として記録してください。",
)
SECTIONS_DO_NOT_ADD_UP = Notice(
    "sections_do_not_add_up",
    STANDARD,
    "The benefit sections (給付区分) add up to {together}, but the plan's {name} is {whole}.",
    "給付区分の合計は{together}ですが、制度全体の{name}は{whole}です。",
)
