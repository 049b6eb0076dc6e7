"""Memoranda: events about the books, which take no place on the timeline and so move no figure."""

import datetime
from typing import Literal, get_args

from ledger.events.event import Event

Signatory = Literal["actuary", "inspector", "council", "auditor"]


class Memorandum(Event):
    pass


class OfAYear(Memorandum):
    fiscal_year: int
    year_end: datetime.date | None = None  # tells apart two years that start in one calendar year


class SignOff(OfAYear):
    """`by` is the signer, as the recorder stated it."""

    type: Literal["sign_off"] = "sign_off"
    role: Signatory
    by: str


class ReportFiling(OfAYear):
    type: Literal["report_filing"] = "report_filing"


class ShortfallPayment(OfAYear):
    """`fiscal_year` is the year whose closing showed the shortfall."""

    type: Literal["shortfall_payment"] = "shortfall_payment"
    amount: int


class LumpSumPayment(Memorandum):
    """`settles` is the date of the termination, exit or transfer that called for the 一括拠出."""

    type: Literal["lump_sum_payment"] = "lump_sum_payment"
    settles: datetime.date
    amount: int


class Evidence(Memorandum):
    """A document that supports the event `supports`. Its bytes are kept outside the chain."""

    type: Literal["evidence"] = "evidence"
    supports: int
    sha256: str
    file_name: str
    size: int
    title: str | None = None
    issuer: str | None = None


class EvidenceRemoval(Memorandum):
    """The bytes of the evidence `removes` are erased, wherever in the plan they were attached."""

    type: Literal["evidence_removal"] = "evidence_removal"
    removes: int
    sha256: str
    reason: str


class ApprovalRule(Memorandum):
    type: Literal["approval_rule"] = "approval_rule"
    approval_required: bool
    reason: str | None = None


class ClockCorrection(Memorandum):
    """The one event that may be stamped earlier than the one before it, whose clock was ahead."""

    type: Literal["clock_correction"] = "clock_correction"
    reason: str


AnyMemorandum = (
    SignOff
    | ReportFiling
    | ShortfallPayment
    | LumpSumPayment
    | Evidence
    | EvidenceRemoval
    | ApprovalRule
    | ClockCorrection
)

# Asking for the name is several times as quick as `isinstance` on a model.
MEMORANDUM_TYPES = frozenset(model.model_fields["type"].default for model in get_args(AnyMemorandum))
# A file or a form may state these. Only its own operation makes each of the others, having more to do than append it.
STATED_MEMORANDA: dict[str, type[AnyMemorandum]] = {
    "sign_off": SignOff,
    "report_filing": ReportFiling,
    "shortfall_payment": ShortfallPayment,
    "lump_sum_payment": LumpSumPayment,
}
