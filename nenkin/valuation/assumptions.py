"""`derive_assumptions`: 基礎率 from experience, and a basis held against 規則43."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import chain
from pathlib import Path

from ledger.actuarial import limits
from ledger.actuarial.basis import Basis
from ledger.actuarial.experience import Experience
from ledger.core.findings import Finding, Refused, UsageError
from ledger.core.glossary import Figure, plain
from ledger.core.text import Language, Text
from ledger.rules.calendar import statutory_year
from ledger.rules.law import Law
from nenkin.files.parsing.dates import parse_fiscal_year
from nenkin.files.rates import Rates
from nenkin.files.valuation.basis import BasisInput, read_basis
from nenkin.files.valuation.experience import read_experience
from nenkin.files.valuation.valuation_csv import write_csv
from nenkin.valuation.assumption_options import read_options
from nenkin.valuation.inputs import File, argument, law_of, source_of
from nenkin.valuation.study import Study
from nenkin.valuation.totals import Figures

_READ_BY_A_BASIS = ("age", "withdrawal_rate", "salary_index")


@dataclass(frozen=True, slots=True)
class Assumptions:
    """`ages` has a row of rates for each age. It is empty if only a basis was checked."""

    figures: dict[str, Figure]
    findings: tuple[Finding, ...]
    ages: tuple[dict[str, Figure], ...]

    def write_table(self, path: str | Path, *, language: Language = "en", overwrite: bool = False) -> None:
        """As CSV that a basis can name as its `withdrawal_rates` and its `salary_scale`."""
        if not self.ages:
            message = Text(
                "Without experience there is no table to write.",
                "実績のファイルがないため、出力する表がありません。",
            )
            raise UsageError("no_experience", message)
        headings = [name if name in _READ_BY_A_BASIS else f"#{name}" for name in self.ages[0]]
        remarks = [f.message.render(language) for f in self.findings if f is limits.INVENTED_MORTALITY]
        rows = ([plain(figure) for figure in row.values()] for row in self.ages)
        write_csv(path, remarks, chain([headings], rows), overwrite=overwrite)


def derive_assumptions(
    experience: File | None = None,
    *,
    basis: BasisInput | None = None,
    rates: Rates = None,
    **options: object,
) -> Assumptions:
    """From experience, a basis, or both. A basis that breaks 規則43 is `Refused`.

    The basis also lends its mortality, its final age and its design. `options` are named in the manual.
    """
    if experience is None and basis is None:
        message = Text(
            "Give a file of experience, a basis, or both.", "実績のファイルか評価の前提を指定してください。"
        )
        raise UsageError("no_experience", message)
    chosen, law = read_options(options), law_of(rates)
    checked = None if basis is None else read_basis(basis).basis
    figures: Figures = {}
    findings: list[Finding] = []
    if checked:
        if breaches := list(limits.breaches(checked, law)):
            raise Refused(breaches)
        findings += limits.cautions(checked, law)
        figures |= {"interest_rate": checked.interest_rate, "floor_rate": limits.floor_rate(checked, law)}
        findings.append(_verdict(checked, findings))
    if experience is None:
        return Assumptions(figures, tuple(findings), ())
    excluded = [argument("excluded_years", year, parse_fiscal_year) for year in chosen.excluded_years]
    data, remarks = read_experience(source_of(experience), excluded)
    study = Study(data, chosen, checked)
    findings += [*remarks, *_period(data, checked, law), *study.findings]
    return Assumptions(figures | study.figures, tuple(findings), study.rows())


def _verdict(basis: Basis, findings: list[Finding]) -> Finding:
    if basis.interest_rate is None or any(finding.code == "rate_not_on_file" for finding in findings):
        message = Text(
            "The basis could not be checked in full: an interest rate (予定利率) or a statutory limit is missing.",
            "予定利率か法令上の限度が不明のため、評価の前提の一部は確認できていません。",
        )
        return Finding("basis_not_checked", "warning", message, "規則43条2項")
    message = Text(
        "The interest rate (予定利率) and the mortality multiples are within their limits.",
        "予定利率と予定死亡率の乗率は、法令の範囲内です。",
    )
    return Finding("basis_within_limits", "info", message, "規則43条2項")


def _period(data: Experience, basis: Basis | None, law: Law) -> Iterator[Finding]:
    years = set(data.year.tolist())
    day = basis.day if basis else date(max(years) + 1, 3, 31)
    needed = int(law.value("least_experience_years", day).value or 0)
    # On a base date at a year-end, offices count that year among the three or stop short of it.
    current = statutory_year(day)
    recent = any(years >= set(range(last - needed + 1, last + 1)) for last in (current, current - 1))
    if not recent:
        message = Text(
            "As a rule, withdrawal rates (予定脱退率) rest on at least the latest {n} years. These are of: {years}.",
            "予定脱退率は、原則として直近{n}年以上の実績に基づいて定めます。使った年度: {years}。",
            n=needed,
            years=", ".join(map(str, sorted(years))),
        )
        yield Finding("short_experience", "warning", message, "規則43条2項3号")
