"""One study of experience: the final age, withdrawal rates, the salary scale and entrants, in that order."""

from dataclasses import replace
from math import floor

import numpy as np

from ledger.actuarial import experience as methods
from ledger.actuarial.arrays import AGES, Floats, Ints
from ledger.actuarial.basis import Basis, Section, Workforce
from ledger.actuarial.census import EARLIEST_PENSION_AGE, OLDEST_ACTIVE
from ledger.actuarial.entrants import stationary
from ledger.actuarial.experience import ENTRANTS, FINAL_AGE, WITHDRAWAL, Experience
from ledger.actuarial.limits import MASS_EXIT
from ledger.actuarial.projection import Projection, service_path
from ledger.actuarial.tables import Table
from ledger.core.findings import Finding, Problem, Refused, UsageError
from ledger.core.text import Text
from nenkin.files.parsing.values import key_of
from nenkin.valuation.assumption_options import Options
from nenkin.valuation.totals import Figures, published


class Study:
    def __init__(self, data: Experience, options: Options, basis: Basis | None) -> None:
        self.data, self.options, self.basis = data, options, basis
        self.section = _section(basis, options.section)
        self.figures: Figures = {"experience_years": len(set(data.year.tolist()))}
        self.findings: list[Finding] = []
        stated = options.male_share if options.male_share is not None else self.section.workforce.male_share
        self.men = 1.0 if stated is None else float(stated)
        self.growth = (
            self.section.workforce.salary_growth
            if options.salary_growth is None
            else float(options.salary_growth)
        )
        self.retirement_age = options.retirement_age or self.section.workforce.retirement_age
        self.final_age = self._final_age()
        present = data.age[(data.members > 0) | (data.entrants > 0)]
        self.ages: Ints = np.arange(data.age[data.members > 0].min(), self.final_age)
        if len(self.ages) < 2:
            message = Text(
                "The experience has too few ages below the final age.",
                "最終年齢より下の年齢の実績が足りません。",
            )
            raise Refused([Problem("too_little_experience", message, FINAL_AGE)])
        self.mortality = self._mortality(int(present.min()))
        self.columns: dict[str, Floats] = {}
        self._withdrawal()
        self._salaries()
        self._entrants()

    def _final_age(self) -> int:
        options, addition = self.options, None
        final = options.final_age or self.section.workforce.final_age
        if options.retirement_age is not None:
            latest = self.data.latest()
            addition = methods.final_age_addition(
                latest.by_age(latest.members), options.retirement_age, options.ages_averaged
            )
            # Reading: the fraction is dropped, since paying earlier is the safe side.
            final = options.final_age or min(options.retirement_age + floor(addition + 1e-9), OLDEST_ACTIVE)
        if final is None:
            message = Text(
                "Give the retirement age (--retirement-age), the final age (--final-age), or a basis that has one.",
                "定年年齢（--retirement-age）、最終年齢（--final-age）、または最終年齢のある評価の前提を指定してください。",
            )
            raise UsageError("no_final_age", message)
        self.figures |= {"final_age_addition": published("final_age_addition", addition), "final_age": final}
        return final

    def _mortality(self, youngest: int) -> Floats:
        """予定死亡率 of the active members: by the basis, or else the deaths observed."""
        if self.basis is None:
            members = self.data.by_age(self.data.members)
            return self.data.by_age(self.data.deaths) / np.where(members > 0, members, 1)
        if any(
            table.first > youngest or table.last < self.final_age for table in self.basis.mortality.by_sex
        ):
            message = Text(
                "The mortality table does not cover the ages {a} to {b}.",
                "死亡率の表に、{a}歳から{b}歳までの全部がありません。",
                a=youngest,
                b=self.final_age,
            )
            raise Refused([Problem("gap_in_table", message, WITHDRAWAL, "mortality")])
        return np.asarray([self.men, 1 - self.men] @ self.basis.mortality.active(self.basis.multiples))

    def _withdrawal(self) -> None:
        data, options, ages = self.data, self.options, self.ages
        deaths_known = not np.isnan(data.deaths).any()
        method = options.deaths_method or ("outside" if deaths_known else "inside")
        if not (deaths_known if method == "outside" else self.basis):
            message = Text(
                "The outside method (外枠方式) needs a column of deaths, "
                "and the inside method (内枠方式) a basis with its mortality.",
                "外枠方式には死亡者数の列が、内枠方式には死亡率のある評価の前提が必要です。",
            )
            raise Refused([Problem("missing_field", message, WITHDRAWAL, "deaths")])
        # Those who retire do so in the year at whose start they are a year short of the age.
        ordinary = max(min(self.retirement_age or self.final_age, self.final_age) - 1 - int(ages[0]), 1)
        crude = methods.crude_withdrawal(
            data, ages, ordinary, options.age_band, self.mortality if method == "inside" else None
        )
        smooth = methods.smoothed_withdrawal(
            crude, ordinary, options.withdrawal_smoothing, options.average_terms
        )
        smooth[:ordinary] = np.minimum(smooth[:ordinary] * float(options.withdrawal_multiple), 1)
        members = data.by_age(data.members)
        self.columns |= {
            "opening_members": members[ages],
            "crude_withdrawal_rate": crude,
            "withdrawal_rate": smooth,
        }
        self.figures |= {
            "deaths_method": method,
            "actual_leavers": int(data.by_age(data.leavers)[ages[:ordinary]].sum()),
        }
        own = self.section.workforce.withdrawal
        expected = float((members * (own.by_age() + self.mortality))[ages[:ordinary]].sum()) if own else None
        self.figures["expected_leavers"] = published("expected_leavers", expected and round(expected, 1))
        peaks = ages[:ordinary][(crude[:ordinary] >= MASS_EXIT) & (ages[:ordinary] >= EARLIEST_PENSION_AGE)]
        if len(peaks) and options.withdrawal_smoothing != "none":
            message = Text(
                "Many members leave on reaching {age}, and smoothing spreads them over the ages around it. "
                "If they retire, give that age as --retirement-age.",
                "{age}歳到達時の脱退が多く、補整により前後の年齢にならされています。"
                "定年による脱退であれば、その年齢を --retirement-age に指定してください。",
                age=int(peaks[0]) + 1,
            )
            self.findings.append(Finding("retirement_smoothed", "warning", message, WITHDRAWAL))
        if options.withdrawal_multiple > 1:
            message = Text(
                "Raising the withdrawal rates usually lowers the contribution, which as a rule is not done.",
                "脱退率の割増しは通常掛金率を下げます。掛金率が低下する方向の補整は、原則として行いません。",
            )
            self.findings.append(Finding("withdrawal_raised", "warning", message, WITHDRAWAL))

    def _salaries(self) -> None:
        if np.isnan(self.data.latest().salary).all():
            return
        crude, fitted = methods.salaries(
            self.data, self.ages, self.options.salary_fit, self.options.fit_degree
        )
        index = fitted / fitted[0]
        self.columns |= {"crude_salary": crude, "fitted_salary": fitted, "salary_index": index}
        if self.growth:
            self.columns["grown_salary_index"] = index * (1 + self.growth) ** (self.ages - self.ages[0])
        if self.growth < 0:
            message = Text("General salary growth (ベア) cannot be negative.", "負のベアは見込めません。")
            self.findings.append(Finding("salary_growth_out_of_range", "warning", message, methods.SALARY))

    def _entrants(self) -> None:
        data, ages = self.data, self.ages
        joined = data.by_age(data.entrants)
        joined[self.final_age :] = 0
        if not joined.any():
            return
        index = self.columns.get("salary_index")
        workforce = Workforce(
            self.final_age,
            Table(int(ages[0]), self.columns["withdrawal_rate"]),
            None if index is None else Table(int(ages[0]), index),
            lump_sum_shares=self.section.workforce.lump_sum_shares,
            company_share=self.section.workforce.company_share,
            points_scale=self.section.workforce.points_scale,
            retirement_age=self.retirement_age,
        )
        section = replace(self.section, workforce=workforce)
        candidates = {
            "mean": float(joined @ np.arange(AGES) / joined.sum()),
            "mode": int(joined.argmax()),
            "youngest": int(np.flatnonzero(joined)[0]),
            "weighted": self._balancing_age(
                replace(section, workforce=replace(workforce, salary_growth=self.growth)), joined
            ),
        }
        chosen = candidates[self.options.entry_age_method]
        if chosen is None:
            message = Text(
                "The weighted entry age needs a basis with an interest rate and a benefit formula.",
                "加重平均による加入年齢には、予定利率と給付の算定方法のある評価の前提が必要です。",
            )
            raise Refused([Problem("missing_field", message, ENTRANTS, "entry_age_method")])
        entry_age = floor(chosen + 0.5)
        path, latest = service_path(section, self.mortality, entry_age), data.latest()
        members = float(latest.members.sum())
        payroll = float(np.nansum(latest.members * latest.salary)) if index is not None else np.nan
        count, salary = stationary(path.in_service, path.raises, members, payroll)
        actual = float(joined.sum()) / len(set(data.year.tolist()))
        names = ("mean_entry_age", "modal_entry_age", "youngest_entry_age", "balancing_entry_age")
        found = dict(zip(names, candidates.values(), strict=True)) | {
            "entry_age": entry_age,
            "expected_service": members / count,
            "new_entrants": count,
            "actual_entrants": actual,
            "entrant_rate": count / members,
            "entrant_salary": salary,
            "entrant_payroll_rate": count * salary / payroll,
        }
        self.figures |= {name: published(name, value and round(value, 6)) for name, value in found.items()}

    def _balancing_age(self, section: Section, joined: Floats) -> float | None:
        basis, data = self.basis, self.data
        if basis is None or basis.interest_rate is None or section.design is None:
            return None
        seen = np.flatnonzero(joined)
        ages = np.arange(seen[0], seen[-1] + 1)
        weights = joined
        if section.design.formula != "flat" and not section.contribution.per_member:
            # Without entrants' own salaries, the standard allows an estimate from the scale.
            stated = data.by_age(data.entrants * data.entrant_salary)
            weights = stated if stated.any() else joined * section.workforce.salary_index()
        projection = Projection(basis, section, float(basis.interest_of(section)), basis.multiples)
        return methods.balancing_entry_age(projection, ages, weights[ages], self.men)

    def rows(self) -> tuple[Figures, ...]:
        return tuple(
            {"age": age}
            | {name: published(name, round(float(column[n]), 6)) for name, column in self.columns.items()}
            for n, age in enumerate(self.ages.tolist())
        )


def _section(basis: Basis | None, name: str | None) -> Section:
    sections = basis.sections if basis else (Section(),)
    found = [section for section in sections if name is None or key_of(section.name) == key_of(name)]
    if len(found) != 1:
        message = Text(
            "Name the section that the experience is of (--section): {names}.",
            "実績の対象となる給付区分を --section で指定してください: {names}。",
            names=", ".join(section.name for section in sections) or "-",
        )
        raise UsageError("unknown_section", message)
    return found[0]
