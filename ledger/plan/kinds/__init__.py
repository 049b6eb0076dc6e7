"""A kind of plan is one object, which answers for how it is valued and how its contributions are set."""

from ledger.plan.books import Books, KindName
from ledger.plan.kinds.ordinary import Ordinary
from ledger.plan.kinds.risk_sharing import RiskSharing
from ledger.plan.kinds.without_risk import OldStandard, Simplified

_KINDS: dict[KindName, Ordinary] = {
    "ordinary": Ordinary(),
    "old_standard": OldStandard(),
    "simplified": Simplified(),
    "risk_sharing": RiskSharing(),
}


def kind_of(books: Books) -> Ordinary:
    return _KINDS[books.kind]


def kind_by_terms(books: Books) -> KindName:
    """The kind that the next 財政計算 has."""
    if books.terms.plan_kind == "risk_sharing":
        return "risk_sharing"
    if books.terms.simplified:
        return "simplified"
    return "old_standard" if books.standard == "old" else "ordinary"
