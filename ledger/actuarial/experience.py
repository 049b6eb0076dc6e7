"""基礎率 from a plan's own experience (実務基準 第1節3(3) to (6))."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ledger.actuarial.arrays import AGES, Columns, Floats, Ints
from ledger.actuarial.entrants import newcomers
from ledger.actuarial.graduation import GREVILLE_TERMS, greville, least_squares, moving_average
from ledger.actuarial.projection import Projection
from ledger.core.findings import Problem, Refused
from ledger.core.text import Text

Smoothing = Literal["moving_average", "greville", "none"]
SalaryFit = Literal["least_squares", "greville", "none"]

WITHDRAWAL = "実務基準 第1節3(3)"
FINAL_AGE = "実務基準 第1節3(4)"
SALARY = "実務基準 第1節3(5)"
ENTRANTS = "実務基準 第1節3(6)"


@dataclass(frozen=True)
class Experience(Columns):
    """One element for each year and age. What is not stated is NaN."""

    year: Ints
    age: Ints
    members: Floats  # at the start of the year
    leavers: Floats  # deaths included
    deaths: Floats
    salary: Floats  # the monthly average
    entrants: Floats
    entrant_salary: Floats

    def by_age(self, values: Floats) -> Floats:
        return np.bincount(self.age, np.nan_to_num(values), AGES).astype(float)

    def latest(self) -> "Experience":
        """Salaries of different years cannot be pooled: the ベア between them would pass for a scale."""
        return self[self.year == self.year.max()]


def final_age_addition(members: Floats, retirement_age: int, averaged: int) -> float:
    """fz = Σ l(x > z) ÷ Lz, where Lz is the mean of l(z) and the `averaged` ages below it."""
    later = float(members[retirement_age + 1 :].sum())
    at_retirement = float(members[retirement_age - averaged : retirement_age + 1].mean())
    if later and not at_retirement:
        message = Text(
            "There are members above the retirement age but none at it, so fz has no value. "
            "Average more ages, or state the final age.",
            "定年を超える加入者がいますが、定年年齢の加入者がいないためfzを算定できません。"
            "平均する年齢を増やすか、最終年齢を指定してください。",
        )
        raise Refused([Problem("too_little_experience", message, FINAL_AGE)])
    return later / at_retirement if later else 0.0


def crude_withdrawal(
    experience: Experience, ages: Ints, ordinary: int, band: int, mortality: Floats | None
) -> Floats:
    """粗製脱退率: 内枠 if `mortality` is given, else 外枠.

    Only the first `ordinary` ages are pooled, since retirements would swell the rate of a whole band.
    Where the members end below those, the last rate is carried on (補外).
    """
    members, leavers = experience.by_age(experience.members), experience.by_age(experience.leavers)
    if mortality is None:
        leavers = leavers - experience.by_age(experience.deaths)
    bands = np.where(ages < ages[0] + ordinary, ages // band, AGES + ages)
    exposed = np.bincount(bands, members[ages])[bands]
    last = np.flatnonzero(exposed[:ordinary]).max(initial=0)
    _refuse_gaps(ages[: last + 1][exposed[: last + 1] == 0], _POOL, WITHDRAWAL)
    rates = np.bincount(bands, leavers[ages])[bands] / np.maximum(exposed, 1e-9)
    if mortality is not None:
        rates = np.maximum(rates - mortality[ages], 0)
    return np.where(exposed > 0, rates, rates[last])


def smoothed_withdrawal(crude: Floats, ordinary: int, smoothing: Smoothing, terms: int) -> Floats:
    """Only the first `ordinary` ages are smoothed: at a retirement age the crude rate stands."""
    head = crude[:ordinary]
    if smoothing == "greville":
        head = _greville(head, WITHDRAWAL)
    elif smoothing == "moving_average":
        head = moving_average(head, terms)
    return np.clip(np.concatenate((head, crude[ordinary:])), 0, 1)


def salaries(experience: Experience, ages: Ints, fit: SalaryFit, degree: int) -> tuple[Floats, Floats]:
    """年齢別粗平均給与 and 補整給与 of the latest year. Beyond the ages seen, the nearest value is held."""
    latest = experience.latest()
    weights = latest.by_age(latest.members)[ages]
    crude = np.where(weights > 0, latest.by_age(latest.members * latest.salary)[ages], np.nan) / np.maximum(
        weights, 1e-9
    )
    seen = np.flatnonzero(weights)
    if len(seen) <= (degree if fit == "least_squares" else 0):
        raise _too_few(degree + 1, SALARY)
    span = slice(seen[0], seen[-1] + 1)
    if fit == "least_squares":
        fitted = least_squares(crude[span], weights[span], degree)
    else:
        _refuse_gaps(ages[span][weights[span] == 0], _FIT, SALARY)
        fitted = _greville(crude[span], SALARY) if fit == "greville" else crude[span]
    if fitted.min() <= 0:
        message = Text(
            "The fitted salary is zero or less at some age. Choose another degree or method.",
            "補整給与が0以下になる年齢があります。次数か補整方法を変えてください。",
        )
        raise Refused([Problem("bad_fit", message, SALARY)])
    return crude, np.pad(fitted, (seen[0], len(ages) - 1 - seen[-1]), mode="edge")


def balancing_entry_age(projection: Projection, ages: Ints, weights: Floats, male_share: float) -> float:
    """The age y at which Sy ÷ Ny = ΣBx·Sx ÷ ΣBx·Nx: an entrant then costs what the actual entrants do.

    The ages run without a gap. If several qualify, the one nearest to the weighted mean is taken.
    """
    count = len(ages)
    values = projection.values(newcomers(np.repeat([0, 1], count), np.tile(ages, 2), 1, 1))
    mix = np.array([male_share, 1 - male_share])
    base = values.heads if projection.section.contribution.per_member else values.payroll
    benefit, base = mix @ values.benefit.reshape(2, count), mix @ base.reshape(2, count)
    excess = benefit / base - weights @ benefit / (weights @ base)
    roots = [float(age) for age in ages[np.abs(excess) <= 1e-12 * benefit / base]]
    for n in np.flatnonzero(excess[:-1] * excess[1:] < 0):
        roots.append(float(ages[n] + excess[n] / (excess[n] - excess[n + 1])))
    mean = float(weights @ ages / weights.sum())
    return min(roots, key=lambda age: abs(age - mean))


def _greville(crude: Floats, article: str) -> Floats:
    if len(crude) < GREVILLE_TERMS:
        raise _too_few(GREVILLE_TERMS, article)
    return greville(crude)


def _too_few(needed: int, article: str) -> Refused:
    message = Text(
        "This smoothing needs at least {n} ages with members.",
        "この補整には、加入者のいる年齢が{n}個以上必要です。",
        n=needed,
    )
    return Refused([Problem("too_little_experience", message, article)])


_POOL = Text(
    "Add the rows, or pool ages into bands (--band 5).", "行を補うか、年齢をまとめてください（--band 5）。"
)
_FIT = Text("Add the rows, or fit salaries by least squares.", "行を補うか、最小自乗法で補整してください。")


def _refuse_gaps(ages: Ints, advice: Text, article: str) -> None:
    if len(ages):
        message = Text(
            "The experience has no members at these ages: {ages}. {advice}",
            "実績に、次の年齢の加入者がいません: {ages}。{advice}",
            ages=", ".join(map(str, ages)),
            advice=advice,
        )
        raise Refused([Problem("gap_in_table", message, article)])
