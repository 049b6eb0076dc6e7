"""Expected benefits and contributions year by year, and their duration."""

from dataclasses import dataclass

import numpy as np

from ledger.actuarial import cash_flows
from ledger.actuarial.arrays import to_yen, total_yen
from ledger.actuarial.cash_flows import CONTRIBUTIONS, LUMP_SUMS, PENSIONS
from ledger.core.findings import UsageError
from ledger.core.glossary import field_label
from ledger.core.text import Text
from nenkin.valuation.run import Run
from nenkin.valuation.totals import Figures, published


@dataclass(frozen=True, slots=True)
class CashFlows:
    """`years` run from the valuation date to the last payment to anyone in the census.

    The present values in `figures` are those of all the payments, with those to future entrants after the
    last of `years`. They differ from the valuation's only in that no member was rounded to the yen.
    """

    years: tuple[Figures, ...]
    figures: Figures


def needs_interest() -> UsageError:
    message = Text(
        "This rests on the actuarial liability (数理債務), so the basis needs {field}.",
        "数理債務に基づく計算のため、評価の前提に{field}が必要です。",
        field=field_label("interest_rate"),
    )
    return UsageError("no_interest_rate", message)


def expected_cash_flows(run: Run) -> CashFlows:
    if run.ongoing is None:
        raise needs_interest()
    basis, present, future = run.basis, [], []
    for group, own in zip(run.groups, run.ongoing, strict=True):
        present.append(cash_flows.of_recipients(basis, group))
        if own.funding:
            present.append(cash_flows.of_staff(basis, group, own.funding))
            if basis.method == "open_group":
                future.append(cash_flows.of_future_entrants(basis, group, own.funding))
    paid = np.abs(np.sum([flows.amounts for flows in present], axis=0)).max(axis=0)
    count = int(np.flatnonzero(paid >= 0.5).max(initial=0)) + 1
    amounts, values, moments, beyond = (
        np.sum([getattr(flows, name) for flows in present + future], axis=0)
        for name in ("amounts", "values", "moments", "beyond")
    )
    columns = {
        "pension_outgo": amounts[PENSIONS],
        "lump_sum_outgo": amounts[LUMP_SUMS],
        "contribution_inflow": amounts[CONTRIBUTIONS],
        "benefit_pv": values[PENSIONS] + values[LUMP_SUMS],
        "normal_contribution_pv": values[CONTRIBUTIONS],
    }
    in_yen = {name: to_yen(column[:count]).tolist() for name, column in columns.items()}
    years = tuple(
        {"years_ahead": n + 1} | {name: column[n] for name, column in in_yen.items()} for n in range(count)
    )
    later, whole = values[:, count:].sum(axis=1) + beyond, values.sum(axis=1) + beyond
    benefit, income = whole[:CONTRIBUTIONS].sum(), whole[CONTRIBUTIONS]
    durations = {
        "benefit_duration": (moments[:CONTRIBUTIONS].sum(), benefit),
        "contribution_duration": (moments[CONTRIBUTIONS], income),
        "actuarial_duration": (moments[:CONTRIBUTIONS].sum() - moments[CONTRIBUTIONS], benefit - income),
    }
    figures: Figures = {
        "benefit_pv": total_yen(benefit),
        "normal_contribution_pv": total_yen(income),
        "later_benefit_pv": total_yen(later[:CONTRIBUTIONS].sum()) if future else None,
        "later_contribution_pv": total_yen(later[CONTRIBUTIONS]) if future else None,
    }
    for name, (moment, value) in durations.items():
        figures[name] = published(name, float(moment / value)) if value >= 1 else None
    return CashFlows(years, figures)
