"""責任準備金, what it is derived from, and the result that it leaves (規則53条)."""

from dataclasses import dataclass, fields

from ledger.plan.books import Books


@dataclass(frozen=True, slots=True)
class Reserve:
    """In yen; None is unknown. `surplus` is the year's result, or the running one once that is appropriated."""

    net_assets: int | None
    actuarial_liability: int | None
    deterioration_risk: int | None
    special_contribution_pv: int | None
    risk_contribution_pv: int | None
    additional_contribution_pv: int | None
    reserve: int | None
    separate_reserve: int | None
    successor_reserve: int | None
    carried_deficit: int | None
    surplus: int | None


def reserve(books: Books) -> Reserve:
    return Reserve(*(books.facts[each.name].yen for each in fields(Reserve)))
