"""Looking up a plan's memoranda."""

from collections.abc import Iterable
from typing import TypeVar

from ledger.events.entry import Entry
from ledger.events.memoranda import Memorandum, SignOff
from ledger.plan.aggregate import Plan
from ledger.plan.timeline import Versions

M = TypeVar("M", bound=Memorandum)


def in_force(versions: Versions, kind: type[M]) -> list[tuple[Entry, M]]:
    """In the order recorded."""
    found = [(entry, entry.event) for entry in versions.in_force.values() if type(entry.event) is kind]
    return sorted(found, key=lambda pair: pair[0].seq)


def approval_required(entries: Iterable[Entry]) -> bool:
    rules = [entry.event for entry in entries if entry.event.type == "approval_rule"]
    return bool(rules) and rules[-1].approval_required


def unapproved_seqs(entries: Iterable[Entry]) -> set[int]:
    """The events that came without approval while the plan required it. An auditor needs nobody's."""
    found, required = set(), False
    for entry in entries:
        event = entry.event
        if required and not entry.origin.approved_by and not is_auditors_mark(event):
            found.add(entry.seq)
        if event.type == "approval_rule":
            required = event.approval_required
    return found


def is_auditors_mark(event: object) -> bool:
    return isinstance(event, SignOff) and event.role == "auditor"


def kept_documents(entries: Iterable[Entry]) -> dict[str, Entry]:
    """By hash, the first attachment of each document whose bytes the ledger should hold. A void erases none."""
    kept: dict[str, Entry] = {}
    for entry in entries:
        if entry.event.type == "evidence":
            kept.setdefault(entry.event.sha256, entry)
        elif entry.event.type == "evidence_removal":
            kept.pop(entry.event.sha256, None)
    return kept


def removal_of(plan: Plan, attached: Entry) -> Entry | None:
    """The event that erased this attachment's bytes."""
    digest = getattr(attached.event, "sha256", None)
    later = plan.entries[attached.seq :]
    return next((e for e in later if e.event.type == "evidence_removal" and e.event.sha256 == digest), None)
