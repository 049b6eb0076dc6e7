"""The public API of nenkin-ledger. Only the names listed here are promised to stay."""

from ledger.rules.findings import Finding, NenkinError, NotFound, Problem, Refused, StorageError, UsageError
from ledger.rules.text import Text
from nenkin.api import Ledger, Migration
from nenkin.audit_file import Restored
from nenkin.calc.calculator import Calculation
from nenkin.calc.catalogue import calculate
from nenkin.exports.formats import template
from nenkin.files.checkpoints import Checkpoint
from nenkin.files.rates import Parameter
from nenkin.files.source import Source
from nenkin.receipts import Receipt
from nenkin.serialise import to_json
from nenkin.users import User
from nenkin.verification import Verification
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
    "Calculation",
    "Checkpoint",
    "Comparison",
    "ContributionPlan",
    "Difference",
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
    "Source",
    "State",
    "Statements",
    "StorageError",
    "Text",
    "UsageError",
    "User",
    "Verification",
    "Worksheet",
    "calculate",
    "template",
    "to_json",
]
