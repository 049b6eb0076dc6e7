"""リスク充足額: how much of the 財政悪化リスク相当額 the assets and the contributions cover (規則53条3項)."""

from dataclasses import dataclass

from ledger.plan.books import Books
from ledger.rules.reserve import Position, band, position


@dataclass(frozen=True, slots=True)
class RiskAdequacy:
    """In yen; None is unknown. The plan is in balance (財政均衡) while its assets lie between the two bounds.

    `uncovered` and `unallocated` say by how much they are below and above them.
    """

    actuarial_assets: int | None
    deterioration_risk: int | None
    risk_adequacy: int | None
    position: Position | None
    balanced_assets_min: int | None
    balanced_assets_max: int | None
    uncovered: int | None
    unallocated: int | None


def risk_adequacy(books: Books) -> RiskAdequacy:
    """As last valued, so a recalculation that no valuation reflects yet does not move it."""
    facts = books.held or books.facts
    edges = band(facts)
    return RiskAdequacy(
        facts["actuarial_assets"].yen,
        facts["deterioration_risk"].yen,
        facts["risk_adequacy"].yen,
        position(facts),
        *(
            edges[name].yen
            for name in ("balanced_assets_min", "balanced_assets_max", "uncovered", "unallocated")
        ),
    )
