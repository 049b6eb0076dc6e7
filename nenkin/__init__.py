"""The public API of nenkin-ledger. Only the names listed here are promised to stay."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ledger.core.findings import (
        Finding,
        NenkinError,
        NotFound,
        Problem,
        Refused,
        StorageError,
        UsageError,
    )
    from ledger.core.text import Text
    from nenkin.api import Ledger, Migration
    from nenkin.calc.calculator import Calculation
    from nenkin.calc.catalogue import calculate
    from nenkin.exports.formats import template
    from nenkin.exports.pack import AuditPack
    from nenkin.files.checkpoints import Checkpoint
    from nenkin.files.rates import Parameter
    from nenkin.files.source import Source
    from nenkin.services.approval import Review
    from nenkin.services.evidence import Document
    from nenkin.services.receipts import Receipt
    from nenkin.services.verification import Verification
    from nenkin.storage.audit_file import Restored
    from nenkin.storage.backup import Backup
    from nenkin.storage.submissions import Submission
    from nenkin.storage.users import User
    from nenkin.views.serialise import to_json
    from projections.assurance import Assurance
    from projections.comparison import Comparison
    from projections.contributions import ContributionPlan
    from projections.difference import Difference
    from projections.dossier import Dossier
    from projections.explanation import Explanation, Worksheet
    from projections.history import History
    from projections.log import Log
    from projections.obligations import Agenda
    from projections.read_models import PlanSummary
    from projections.state import State
    from projections.statements import Statements

__all__ = [
    "Agenda",
    "Assurance",
    "AuditPack",
    "Backup",
    "Calculation",
    "Checkpoint",
    "Comparison",
    "ContributionPlan",
    "Difference",
    "Document",
    "Dossier",
    "Explanation",
    "Finding",
    "History",
    "Ledger",
    "Log",
    "Migration",
    "NenkinError",
    "NotFound",
    "Parameter",
    "PlanSummary",
    "Problem",
    "Receipt",
    "Refused",
    "Restored",
    "Review",
    "Source",
    "State",
    "Statements",
    "StorageError",
    "Submission",
    "Text",
    "UsageError",
    "User",
    "Verification",
    "Worksheet",
    "calculate",
    "template",
    "to_json",
]

# Each is imported when first used, so that a command loads only what it needs.
_HOMES = {
    "projections.assurance": "Assurance",
    "nenkin.exports.pack": "AuditPack",
    "nenkin.services.evidence": "Document",
    "nenkin.services.approval": "Review",
    "nenkin.storage.submissions": "Submission",
    "ledger.core.findings": "Finding NenkinError NotFound Problem Refused StorageError UsageError",
    "ledger.core.text": "Text",
    "nenkin.api": "Ledger Migration",
    "nenkin.storage.audit_file": "Restored",
    "nenkin.storage.backup": "Backup",
    "nenkin.calc.calculator": "Calculation",
    "nenkin.calc.catalogue": "calculate",
    "nenkin.exports.formats": "template",
    "nenkin.files.checkpoints": "Checkpoint",
    "nenkin.files.rates": "Parameter",
    "nenkin.files.source": "Source",
    "nenkin.services.receipts": "Receipt",
    "nenkin.views.serialise": "to_json",
    "nenkin.storage.users": "User",
    "nenkin.services.verification": "Verification",
    "projections.comparison": "Comparison",
    "projections.contributions": "ContributionPlan",
    "projections.difference": "Difference",
    "projections.dossier": "Dossier",
    "projections.explanation": "Explanation Worksheet",
    "projections.history": "History",
    "projections.log": "Log",
    "projections.obligations": "Agenda",
    "projections.read_models": "PlanSummary",
    "projections.state": "State",
    "projections.statements": "Statements",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(module), name)
        raise AttributeError(f"module 'nenkin' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
