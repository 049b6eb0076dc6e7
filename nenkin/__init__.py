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
    from nenkin.services.clock_correction import ClockCorrected
    from nenkin.services.evidence import Document
    from nenkin.services.receipts import Receipt
    from nenkin.services.verification import Verification
    from nenkin.services.yearly_rates import YearlyRates
    from nenkin.storage.access_record import Access
    from nenkin.storage.added_rates import AddedRate
    from nenkin.storage.audit_file import Restored
    from nenkin.storage.backup import Backup
    from nenkin.storage.submissions import Submission
    from nenkin.storage.users import User
    from nenkin.views.serialise import to_json
    from projections.agenda import Deadlines
    from projections.assurance import Assurance
    from projections.balance_sheet import Statement
    from projections.comparison import Comparison
    from projections.contributions import ContributionPlan
    from projections.difference import Difference
    from projections.dossier import Dossier
    from projections.explanation import Explanation, Worksheet
    from projections.history import History
    from projections.log import Log
    from projections.obligations import Agenda
    from projections.portfolio import Portfolio
    from projections.read_models import PlanSummary
    from projections.reserve import Reserve
    from projections.risk_adequacy import RiskAdequacy
    from projections.state import State
    from projections.statements import Statements

__all__ = [
    "Access",
    "AddedRate",
    "Agenda",
    "Assurance",
    "AuditPack",
    "Backup",
    "Calculation",
    "Checkpoint",
    "ClockCorrected",
    "Comparison",
    "ContributionPlan",
    "Deadlines",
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
    "Portfolio",
    "Problem",
    "Receipt",
    "Refused",
    "Reserve",
    "Restored",
    "Review",
    "RiskAdequacy",
    "Source",
    "State",
    "Statement",
    "Statements",
    "StorageError",
    "Submission",
    "Text",
    "UsageError",
    "User",
    "Verification",
    "Worksheet",
    "YearlyRates",
    "calculate",
    "template",
    "to_json",
]

# Each is imported when first used, so that a command loads only what it needs.
_HOMES = {
    "Access": "nenkin.storage.access_record",
    "AddedRate": "nenkin.storage.added_rates",
    "Agenda": "projections.obligations",
    "Assurance": "projections.assurance",
    "AuditPack": "nenkin.exports.pack",
    "Backup": "nenkin.storage.backup",
    "Calculation": "nenkin.calc.calculator",
    "Checkpoint": "nenkin.files.checkpoints",
    "ClockCorrected": "nenkin.services.clock_correction",
    "Comparison": "projections.comparison",
    "ContributionPlan": "projections.contributions",
    "Deadlines": "projections.agenda",
    "Difference": "projections.difference",
    "Document": "nenkin.services.evidence",
    "Dossier": "projections.dossier",
    "Explanation": "projections.explanation",
    "Finding": "ledger.core.findings",
    "History": "projections.history",
    "Ledger": "nenkin.api",
    "Log": "projections.log",
    "Migration": "nenkin.api",
    "NenkinError": "ledger.core.findings",
    "NotFound": "ledger.core.findings",
    "Parameter": "nenkin.files.rates",
    "PlanSummary": "projections.read_models",
    "Portfolio": "projections.portfolio",
    "Problem": "ledger.core.findings",
    "Receipt": "nenkin.services.receipts",
    "Refused": "ledger.core.findings",
    "Reserve": "projections.reserve",
    "Restored": "nenkin.storage.audit_file",
    "Review": "nenkin.services.approval",
    "RiskAdequacy": "projections.risk_adequacy",
    "Source": "nenkin.files.source",
    "State": "projections.state",
    "Statement": "projections.balance_sheet",
    "Statements": "projections.statements",
    "StorageError": "ledger.core.findings",
    "Submission": "nenkin.storage.submissions",
    "Text": "ledger.core.text",
    "UsageError": "ledger.core.findings",
    "User": "nenkin.storage.users",
    "Verification": "nenkin.services.verification",
    "Worksheet": "projections.explanation",
    "YearlyRates": "nenkin.services.yearly_rates",
    "calculate": "nenkin.calc.catalogue",
    "template": "nenkin.exports.formats",
    "to_json": "nenkin.views.serialise",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(_HOMES[name]), name)
        raise AttributeError(f"module 'nenkin' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
