"""The choices that 実務基準 第1節 leaves open when 基礎率 are derived from experience."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Literal

from ledger.actuarial.census import OLDEST_ACTIVE, WORKING_AGE
from ledger.actuarial.experience import SalaryFit, Smoothing
from ledger.core.findings import Problem, UsageError
from ledger.core.text import Text, joined
from ledger.events.parts import Stated
from nenkin.files.documents import as_pairs
from nenkin.files.parsing.fields import FieldReader
from nenkin.files.valuation.basis_checks import Checker


class Options(Stated):
    section: str | None = None
    excluded_years: tuple[str, ...] = ()
    deaths_method: Literal["inside", "outside"] | None = None
    male_share: Decimal | None = None
    age_band: int = 1
    withdrawal_smoothing: Smoothing = "moving_average"
    average_terms: int = 5
    withdrawal_multiple: Decimal = Decimal(1)
    retirement_age: int | None = None
    ages_averaged: int = 0
    final_age: int | None = None
    salary_fit: SalaryFit = "least_squares"
    fit_degree: int = 2
    salary_growth: Decimal | None = None
    entry_age_method: Literal["mean", "weighted", "mode", "youngest"] = "mean"


def read_options(given: Mapping[str, object]) -> Options:
    reader, place = FieldReader(), Text("options", "オプション")
    options = reader.model(Options, as_pairs(given), place)
    if options is not None:
        check = Checker(options, "", {"": place}, reader.problems)
        check.within(1, 10, "age_band")
        check.within(3, 15, "average_terms")
        check.within(0, 10, "withdrawal_multiple")
        check.within(0, 4, "ages_averaged")  # 実務基準 第1節3(4)
        check.within(1, 5, "fit_degree")
        check.within(WORKING_AGE + 5, OLDEST_ACTIVE, "retirement_age", "final_age")
        if options.average_terms % 2 == 0:
            message = Text(
                "A centred average has an odd number of terms.", "移動平均の項数は奇数にしてください。"
            )
            reader.problems.append(Problem("out_of_range", message, field="average_terms"))
    if options is None or reader.problems:
        raise UsageError(reader.problems[0].code, joined((p.describe() for p in reader.problems), "\n", "\n"))
    return options
