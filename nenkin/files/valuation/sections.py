"""One 給付区分 of a basis, from its stated fields and its tables."""

from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import cast

import numpy as np

from ledger.actuarial.annuities import certain
from ledger.actuarial.arrays import AGES
from ledger.actuarial.basis import ENTRANT_METHODS, AgeFactor, Contribution, Protection, Section, Workforce
from ledger.actuarial.design import (
    CAUSES,
    MONTHS,
    RETIREMENT,
    VOLUNTARY,
    Design,
    Formula,
    Option,
    Pension,
    Right,
)
from ledger.actuarial.tables import Mortality, Table
from ledger.core.glossary import field_label
from ledger.core.text import Text
from nenkin.files.valuation.age_tables import read_benefit_rates, read_by_age
from nenkin.files.valuation.basis_checks import Checker, is_per_member
from nenkin.files.valuation.basis_fields import StatedBasis, StatedOption, StatedSection
from nenkin.files.valuation.named_tables import NamedTables

_MARCH = 3


def section_of(
    check: Checker, stated: StatedSection, basis: StatedBasis, tables: NamedTables, mortality: list[Mortality]
) -> Section:
    rates = cast(tuple[Table, ...], tables.read(stated.benefit_rates, read_benefit_rates) or ())
    by_age = tables.read(stated.age_rates, partial(read_benefit_rates, index="age"))
    workforce = _workforce(stated, tables)
    _check_reach(check, stated, basis, workforce, rates, mortality)
    if rates:
        _check_voluntary(check, rates[RETIREMENT], rates[VOLUNTARY])
    index = stated.minimum_pension_increase
    pension = Pension(
        stated.pension_form != "certain",
        _number(stated.guarantee_years),
        stated.start_age,
        float(stated.pension_increase or 0),
        float((stated.pension_increase if index is None else index) or 0),
    )
    in_force = stated.rate if stated.per_member is None else Decimal(stated.per_member)
    contribution = Contribution(
        is_per_member(stated),
        stated.contributions_per_year or MONTHS,
        in_force,
        stated.rate_rounding or "half_up",
        stated.actuarial_assets,
        stated.contribution_base == "points",
        float(stated.member_paid_share or 0),
    )
    design = _design(stated, basis, rates) if stated.benefit_formula and not check.problems else None
    if design and by_age:
        design = replace(design, by_age=by_age)
    protection = _protection(stated)
    return Section(stated.name, pension, design, workforce, contribution, protection, stated.interest_rate)


def _workforce(stated: StatedSection, tables: NamedTables) -> Workforce:
    by_cause = (
        None,
        stated.retirement_lump_sum_share,
        stated.company_lump_sum_share,
        stated.voluntary_lump_sum_share,
    )
    months = {
        "birthday": (),
        "month_end": tuple(range(1, MONTHS + 1)),
        "year_end": stated.retirement_months or (_MARCH,),
    }
    return Workforce(
        stated.final_age,
        tables.read(stated.withdrawal_rates, partial(read_by_age, name="withdrawal_rate")),
        tables.read(stated.salary_scale, partial(read_by_age, name="salary_index")),
        float(stated.salary_growth or 0),
        tuple(float(stated.lump_sum_share or 0 if share is None else share) for share in by_cause),
        stated.entry_age,
        _number(stated.new_entrants),
        _number(stated.entrant_salary),
        _number(stated.entrant_points),
        _number(stated.male_share),
        stated.retirement_age,
        months.get(stated.retirement_timing or ""),
        float(stated.company_share or 0),
        tables.read(stated.points_scale, partial(read_by_age, name="points_index")),
    )


def _check_reach(
    check: Checker,
    stated: StatedSection,
    basis: StatedBasis,
    workforce: Workforce,
    rates: tuple[Table, ...],
    mortality: list[Mortality],
) -> None:
    """The tables must hold every age that the design itself calls for. Members' ages are checked later."""
    lowest = stated.entry_age if basis.funding_method in ENTRANT_METHODS else None
    final = stated.final_age or 0
    # These age factors divide by the index at the final age itself, which no projection reaches.
    by_salary = {stated.age_factor, stated.pension_age_factor} & {"salary_sum", "salary_ratio"}
    spans = [
        ("withdrawal_rates", workforce.withdrawal, final - 2),
        ("salary_scale", workforce.salary_scale, final if by_salary else final - 1),
        ("points_scale", workforce.points_scale, final - 1),
    ]
    oldest = max(final, stated.start_age or 0, stated.standard_exit_age or 0)
    spans += [("mortality", table, oldest) for each in mortality for table in each.by_sex]
    for name, table, highest in spans:
        if table and (table.last < highest or table.first > (lowest or AGES)):
            message = Text(
                "{table} covers the ages {first} to {last}, but this section needs age {age}.",
                "{table}は{first}歳から{last}歳までですが、この給付区分には{age}歳の値が必要です。",
                table=field_label(name),
                first=table.first,
                last=table.last,
                age=highest if table.last < highest else lowest,
            )
            check.object("gap_in_table", "name" if name == "mortality" else name, message)
    if rates and (first := max(table.first for table in rates)) > (stated.lump_sum_service or 0):
        message = Text(
            "The benefit rates begin at {n} years. Add the rows before that, or state {field}.",
            "支給率が{n}年から始まっています。それより前の行を補うか、{field}を入力してください。",
            n=first,
            field=field_label("lump_sum_service"),
        )
        check.object("gap_in_table", "benefit_rates", message)


def _check_voluntary(check: Checker, full: Table, voluntary: Table) -> None:
    """Plans often print the share kept on leaving voluntarily. Taken as a rate, it would be far too small."""
    if 0 < voluntary.values.max() <= 1 and full.values.max() > 2:
        message = Text(
            "The voluntary rates (自己都合支給率) look like shares of the full rate. "
            "Give the rates themselves: each share times the full rate.",
            "自己都合支給率が、会社都合の支給率に対する割合のようです。割合を乗じた後の支給率を入力してください。",
        )
        check.object("contradiction", "benefit_rates", message)


def _design(stated: StatedSection, basis: StatedBasis, rates: tuple[Table, ...]) -> Design:
    if not rates:
        accrual = stated.accrual_rate
        values = np.ones(AGES) if accrual is None else np.arange(AGES, dtype=np.float64) * float(accrual)
        rates = (Table(0, values),) * len(CAUSES)
    rights = [Right(float(stated.pension_service))] if stated.pension_service is not None else []
    for right in stated.pension_rights or ():
        cause = None if right.exit_cause is None else CAUSES.index(right.exit_cause)
        rights.append(Right(float(right.service), right.age or 0, cause))

    def option(terms: StatedSection | StatedOption, share: Decimal | int) -> Option:
        years, conversion = float(terms.guarantee_years or 0), float(terms.conversion_factor or 1)
        interest = stated.conversion_rate if terms.conversion_rate is None else terms.conversion_rate
        if terms.conversion_factor is None and interest is not None:
            v = float((1 + (stated.pension_increase or 0)) / (1 + interest))
            arrears = basis.payment_timing == "arrears"
            conversion = float(certain(years, v, basis.payments_per_year or 1, arrears=arrears))
        return Option(terms.pension_form != "certain", years, conversion, float(share))

    others = stated.pension_options or ()
    own = option(stated, 1 - sum(other.option_share for other in others))
    return Design(
        cast(Formula, stated.benefit_formula),
        rates,
        unit=float(stated.point_value or stated.flat_amount or 1),
        credit_rate=float(stated.credit_rate or 0),
        revaluation=float(stated.revaluation_rate or 0),
        salary_cap=float(stated.salary_cap or np.inf),
        whole_years=bool(stated.whole_years),
        lump_sum_service=float(stated.lump_sum_service or 0),
        rights=tuple(rights),
        conversion=own.conversion,
        options=(own, *(option(other, other.option_share) for other in others)) if rights else (),
        deferral=_number(stated.deferral_rate),
        death_benefit=stated.death_benefit is not False,
    )


def _protection(stated: StatedSection) -> Protection | None:
    if stated.minimum_method is None or stated.minimum_method == "combined":
        return None
    own = stated.minimum_revaluation_rate
    return Protection(
        stated.minimum_method,
        stated.standard_exit_age or 0,
        stated.age_factor or "one",
        cast(AgeFactor, stated.pension_age_factor or stated.age_factor or "one"),
        tuple(sorted((band.age, float(band.band_factor)) for band in stated.age_bands or ())),
        float(stated.age_factor_slope or 0),
        float((stated.revaluation_rate if own is None else own) or 0),
        bool(stated.compare_lump_sum),
        bool(stated.member_funded_floor),
        stated.proration or "benefit_rate",
    )


def _number(value: Decimal | int | None) -> float | None:
    return None if value is None else float(value)
