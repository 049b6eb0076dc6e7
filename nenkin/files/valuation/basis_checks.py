"""What the fields of a basis need of one another. A field that would have no effect is a mistake too."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from ledger.actuarial.basis import ENTRANT_METHODS, INDIVIDUAL_METHODS
from ledger.actuarial.census import OLDEST_ACTIVE, WORKING_AGE
from ledger.actuarial.design import MONTHS
from ledger.core.findings import Problem
from ledger.core.glossary import choice_label, field_label
from ledger.core.text import Text, joined
from ledger.events.parts import Stated
from nenkin.files.parsing.values import key_of
from nenkin.files.valuation.basis_fields import UNVALUED_FORMULAS, StatedBasis, StatedSection

MAX_SECTIONS = 100
MAX_ITEMS = 200  # in any other list

_PENSION_FIELDS = {
    "name",
    "pension_form",
    "guarantee_years",
    "start_age",
    "pension_increase",
    "minimum_pension_increase",
    "actuarial_assets",
    "interest_rate",
}
_ACCUMULATING = ("points", "cash_balance")
_FORMULA_FIELDS = {
    "flat_amount": ("flat",),
    "point_value": ("points",),
    "entrant_points": ("points",),
    "points_scale": ("points",),
    "credit_rate": ("cash_balance",),
    "revaluation_rate": _ACCUMULATING,
    "minimum_revaluation_rate": _ACCUMULATING,
}


class Checker:
    """Of one group of fields, at `path` in the file."""

    def __init__(self, stated: Stated, path: str, cells: Mapping[str, Text], problems: list[Problem]) -> None:
        self.stated, self.path, self.cells, self.problems = stated, path, cells, problems

    def object(self, code: str, name: str, message: Text, article: str | None = None) -> None:
        path = self.path + name
        place = self.cells.get(path) or self.cells.get(self.path + "name") or self.cells[""]
        self.problems.append(Problem(code, message, article, path, place))

    def inside(self, name: str) -> Iterator["Checker"]:
        for number, item in enumerate(getattr(self.stated, name) or (), 1):
            yield Checker(item, f"{self.path}{name}.{number}.", self.cells, self.problems)

    def at_most(self, limit: int, *names: str) -> None:
        for name in filter(self.given, names):
            if not 0 < len(getattr(self.stated, name)) <= limit:
                message = Text("Give from 1 to {n} of them.", "1件から{n}件まで入力できます。", n=limit)
                self.object("out_of_range", name, message)

    def given(self, name: str) -> bool:
        return getattr(self.stated, name) is not None

    def need(self, because: str, *names: str) -> None:
        for name in names:
            if not self.given(name):
                message = Text(
                    "{field} is required with this {other}.",
                    "この{other}には{field}の入力が必要です。",
                    field=field_label(name),
                    other=field_label(because),
                )
                self.object("missing_field", name, message)

    def forbid(self, because: str, *names: str) -> None:
        for name in filter(self.given, names):
            message = Text(
                "{field} would have no effect, given what is stated for {other}.",
                "{other}の入力内容では、{field}は計算に使われません。",
                field=field_label(name),
                other=field_label(because),
            )
            self.object("unused_field", name, message)

    def one_of(self, *names: str, optional: bool = False) -> None:
        count = sum(map(self.given, names))
        if count > 1 or not (count or optional):
            message = Text(
                "Give one of {names}.",
                "{names}のどちらか一方を入力してください。",
                names=joined(map(field_label, names)),
            )
            self.object("contradiction" if count else "missing_field", names[0], message)

    def within(self, low: int | Decimal, high: int, *names: str) -> None:
        for name in filter(self.given, names):
            if not low <= getattr(self.stated, name) <= high:
                message = Text(
                    "It must be from {low:,} to {high:,}.",
                    "{low:,}から{high:,}の範囲で入力してください。",
                    low=low,
                    high=high,
                )
                self.object("out_of_range", name, message)

    def cannot_value(self, name: str, article: str) -> None:
        message = Text(
            "This design cannot be valued: {design}.",
            "この設計は評価できません: {design}。",
            design=choice_label(name, getattr(self.stated, name)),
        )
        self.object("design_not_covered", name, message, article)


def check_basis(stated: StatedBasis, cells: Mapping[str, Text]) -> list[Problem]:
    check = Checker(stated, "", cells, [])
    check.within(1, MONTHS, "payments_per_year")
    multiples = [f"{who}_multiple" for who in ("active", "male", "female", "disabled")]
    check.within(0, 100, *multiples)
    sections = stated.sections or ()
    if stated.funding_method:
        check.need("funding_method", "interest_rate")
    elif stated.interest_rate is None:
        check.forbid("interest_rate", *multiples, "floor_rate", "ceiling_contribution")
    elif any(section.benefit_formula for section in sections):
        check.need("interest_rate", "funding_method")
    check.at_most(MAX_ITEMS, "census_columns", "census_codes", "census_parts")
    if stated.funding_method in (None, "unit_credit"):
        check.forbid("funding_method", "attribution")
    if stated.net_assets is None and (stated.distribution_method or stated.excess_key):
        check.need("distribution_method" if stated.distribution_method else "excess_key", "residue")
    if stated.excess_key == "actuarial_liability":
        check.need("excess_key", "interest_rate")
    for number, improvement in enumerate(stated.improvements or (), 1):
        if improvement.date > stated.date:
            message = Text(
                "This is after the valuation date, {day}.",
                "計算基準日（{day}）より後の日付です。",
                day=stated.date,
            )
            check.object("impossible_date", f"improvements.{number}.date", message, "規則54条2項")
    names = [key_of(section.name) for section in sections]
    if len(set(names)) < len(names) or len(names) > MAX_SECTIONS:
        message = Text(
            "Each section needs a name of its own, and there can be {n} at most.",
            "給付区分には別々の名称が必要です（{n}区分まで）。",
            n=MAX_SECTIONS,
        )
        check.object("duplicate_field", "sections", message)
    for number, section in enumerate(sections, 1):
        _check_section(Checker(section, f"sections.{number}.", cells, check.problems), section, stated)
    return check.problems


def _check_section(check: Checker, section: StatedSection, basis: StatedBasis) -> None:
    formula = section.benefit_formula
    check.within(WORKING_AGE + 1, OLDEST_ACTIVE, "final_age", "start_age", "standard_exit_age")
    check.within(WORKING_AGE + 1, section.final_age or OLDEST_ACTIVE, "retirement_age")
    if basis.interest_rate is None and section.interest_rate is not None:
        message = Text(
            "A section's own rate needs the plan's {field} too.",
            "給付区分ごとの予定利率を使う場合も、制度全体の{field}を入力してください。",
            field=field_label("interest_rate"),
        )
        check.object("missing_field", "interest_rate", message)
    if formula in UNVALUED_FORMULAS:
        check.cannot_value("benefit_formula", "規則25条")
        return
    if formula is None:
        if set(section.stated()) - _PENSION_FIELDS:
            check.need("name", "benefit_formula")
        return
    check.forbid("benefit_formula", *(name for name, own in _FORMULA_FIELDS.items() if formula not in own))
    check.one_of("benefit_rates", "accrual_rate", optional=formula in ("points", "cash_balance"))
    check.within(0, 10**9, "accrual_rate", "new_entrants", "entrant_points")
    check.within(1, 10**10, "point_value", "flat_amount", "entrant_salary", "salary_cap")
    if formula == "points":
        check.need("benefit_formula", "point_value")
    elif formula == "cash_balance":
        check.need("benefit_formula", "credit_rate", "revaluation_rate")
    _check_pension(check, section)
    _check_exits(check, section)
    _check_contribution(check, section, basis)
    _check_protection(check, section)


def _check_pension(check: Checker, section: StatedSection) -> None:
    check.at_most(10, "pension_rights", "pension_options")
    services = [right.service for right in section.pension_rights or ()]
    services += [section.pension_service] if section.pension_service is not None else []
    if not services:
        shares = [f"{cause}lump_sum_share" for cause in ("", "retirement_", "company_", "voluntary_")]
        conversion = "conversion_rate", "conversion_factor", "pension_options"
        check.forbid("pension_service", *conversion, *shares, "compare_lump_sum")
        return
    check.need("pension_service", "start_age", "pension_form", "guarantee_years")
    for right in check.inside("pension_rights"):
        right.within(WORKING_AGE, OLDEST_ACTIVE, "age")
    for terms in (check, *check.inside("pension_options")):
        inherits = terms is not check and section.conversion_rate is not None
        terms.one_of("conversion_rate", "conversion_factor", optional=inherits)
        terms.within(Decimal("0.01"), 1000, "conversion_factor")
        if not terms.given("conversion_factor") or terms.stated.stated().get("pension_form") == "certain":
            terms.within(1, 100, "guarantee_years")
    if sum(option.option_share for option in section.pension_options or ()) > 1:
        message = Text(
            "The shares add up to more than 100%. What they leave takes the section's own form.",
            "選択率の合計が100%を超えています。残りは、給付区分に入力した年金の種類を選ぶものとして評価します。",
        )
        check.object("out_of_range", "pension_options", message)
    if min(services) < (section.lump_sum_service or 0):
        message = Text(
            "A pension cannot need less service than a lump sum.",
            "年金の受給資格期間は、一時金の受給資格期間以上にしてください。",
        )
        check.object("contradiction", "pension_service", message)


def _check_exits(check: Checker, section: StatedSection) -> None:
    if section.retirement_timing and section.retirement_age is None:
        check.need("retirement_timing", "final_age")
    if section.retirement_timing != "year_end":
        check.forbid("retirement_timing", "retirement_months")
    months = section.retirement_months
    if months is not None and not (0 < len(months) <= MONTHS and all(1 <= n <= MONTHS for n in months)):
        message = Text("Give months from 1 to 12.", "1から12までの月を入力してください。")
        check.object("out_of_range", "retirement_months", message)
    if section.withdrawal_rates is None:
        check.forbid("withdrawal_rates", "company_share")
    if section.company_share is None:
        check.forbid("company_share", "company_lump_sum_share")


def is_per_member(section: StatedSection) -> bool:
    """実務基準 第3節2(1): the contribution is reckoned as the benefit is, unless the plan says otherwise."""
    if section.contribution_base or section.rate is not None or section.per_member is not None:
        return section.contribution_base == "member" if section.contribution_base else section.rate is None
    return section.benefit_formula in ("flat", "points")


def _check_contribution(check: Checker, section: StatedSection, basis: StatedBasis) -> None:
    method = basis.funding_method
    check.within(1, MONTHS, "contributions_per_year")
    check.within(WORKING_AGE, (section.final_age or OLDEST_ACTIVE) - 1, "entry_age")
    check.forbid("contribution_base", "rate" if is_per_member(section) else "per_member")
    if section.contribution_base == "points" and section.benefit_formula != "points":
        check.forbid("benefit_formula", "contribution_base")
    if method is None:
        return
    check.need("funding_method", "final_age", *["entry_age"] * (method in ENTRANT_METHODS))
    if method in INDIVIDUAL_METHODS:
        check.forbid("funding_method", "rate", "per_member")
    if method == "aggregate" and section.rate is None and section.per_member is None:
        check.need("funding_method", "actuarial_assets")
    interest = basis.interest_rate if section.interest_rate is None else section.interest_rate
    if method == "open_group" and interest is not None and interest <= max(section.salary_growth or 0, 0):
        message = Text(
            "Future entrants have a finite value only if the interest rate is above zero and above salary growth (ベア).",
            "将来加入者の現価を求めるには、予定利率が0とベア率の両方を上回る必要があります。",
        )
        check.object("endless_entrants", "salary_growth", message, "実務基準 第2節1(3)")


def _check_protection(check: Checker, section: StatedSection) -> None:
    factors = {section.age_factor, section.pension_age_factor}
    if section.minimum_method == "combined":
        check.cannot_value("minimum_method", "規則54条1項")
    elif section.minimum_method == "projected":
        check.need("minimum_method", "standard_exit_age")
        check.forbid("minimum_method", "age_factor", "pension_age_factor", "age_bands", "age_factor_slope")
        # Points and accounts to date are a part already, and a share by service would count it twice.
        if section.proration == ("service" if section.benefit_formula in _ACCUMULATING else "balance"):
            message = Text(
                "Points and accounts are prorated by `balance`, and other benefits by `service`.",
                "ポイント制とキャッシュバランスは「累計」で、その他の給付は「加入者期間」で按分します。",
            )
            check.object("contradiction", "proration", message, "規則54条1項1号")
    elif section.minimum_method == "accrued":
        check.need("minimum_method", "age_factor")
        check.forbid("minimum_method", "standard_exit_age", "proration")
        for kinds, name in (({"bands"}, "age_bands"), ({"linear"}, "age_factor_slope")):
            (check.need if kinds & factors else check.forbid)("age_factor", name)
        for kinds, name in (
            ({"discount"} if section.retirement_age is None else set(), "final_age"),
            ({"service", "salary_sum", "salary_ratio", "linear"}, "final_age"),
            ({"discount"}, "deferral_rate"),
            ({"salary_sum", "salary_ratio"}, "salary_scale"),
            ({"revaluation"}, "revaluation_rate"),
        ):
            if kinds & factors:
                check.need("age_factor", name)
        if factors & {"bands", "revaluation"} and section.start_age is None:
            check.need("age_factor", "final_age")
    ages = [band.age for band in section.age_bands or ()]
    if len(set(ages)) < len(ages) or section.age_bands == ():
        message = Text(
            "Each band must begin at an age of its own.", "年齢群団は、それぞれ別の年齢から始めてください。"
        )
        check.object("duplicate_row", "age_bands", message)
