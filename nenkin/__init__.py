"""The public API of nenkin-ledger. Only the names listed here are promised to stay."""

from ledger.rules.findings import Finding, NenkinError, NotFound, Problem, Refused, StorageError, UsageError
from ledger.rules.text import Text
from nenkin.api import Ledger, Migration
from nenkin.files.checkpoints import Checkpoint
from nenkin.files.source import Source
from nenkin.recording import Receipt
from nenkin.serialise import to_json
from nenkin.verification import Verification
from projections.difference import Difference
from projections.explanation import Explanation, Worksheet
from projections.history import History
from projections.log import Log
from projections.read_models import PlanSummary
from projections.state import State

__all__ = [
    "Checkpoint",
    "Difference",
    "Explanation",
    "Finding",
    "History",
    "Ledger",
    "Log",
    "Migration",
    "NenkinError",
    "NotFound",
    "PlanSummary",
    "Problem",
    "Receipt",
    "Refused",
    "Source",
    "State",
    "StorageError",
    "Text",
    "UsageError",
    "Verification",
    "Worksheet",
    "to_json",
]
