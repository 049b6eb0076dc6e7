"""What stands behind a plan's figures: its documents, and who signed off each year."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from ledger.events.entry import Entry
from ledger.events.memoranda import Evidence, ReportFiling, Signatory, SignOff
from ledger.plan.aggregate import Plan
from ledger.plan.memoranda.register import approval_required, in_force, removal_of, unapproved_seqs
from ledger.plan.memoranda.restated import Restated, is_outdated, restated_years, signed_year
from ledger.plan.years import closed_years, year_named


@dataclass(frozen=True, slots=True)
class Signature:
    """`head_hash` and `figures` are what it sealed. `outdated`: the year's figures have moved since."""

    seq: int
    role: Signatory
    by: str
    date: date
    recorded_by: str
    approved_by: str | None
    head_hash: str
    figures: dict[str, int | bool | str | None]
    outdated: bool


@dataclass(frozen=True, slots=True)
class YearStanding:
    """`seq` is the year's closing or opening, and None for a signed-off year whose closing was voided."""

    fiscal_year: int
    year_end: date
    seq: int | None
    sign_offs: tuple[Signature, ...]
    filed_on: date | None
    restated: Restated | None
    restated_after_sign_off: bool


@dataclass(frozen=True, slots=True)
class Attachment:
    """A void takes a document off its event and keeps its bytes. A removal, by seq `ended_by`, erases them."""

    seq: int
    supports: int
    file_name: str
    title: str | None
    issuer: str | None
    size: int
    sha256: str
    recorded_at: datetime
    recorded_by: str
    status: Literal["kept", "voided", "removed"]
    ended_by: int | None


@dataclass(frozen=True, slots=True)
class Assurance:
    """`unapproved`: the seqs that came without approval while the plan required it."""

    plan: str
    seq: int
    head_hash: str
    approval_required: bool
    unapproved: tuple[int, ...]
    years: tuple[YearStanding, ...]
    documents: tuple[Attachment, ...]


def assurance(plan: Plan) -> Assurance:
    documents = (
        _attachment(plan, entry, entry.event) for entry in plan.entries if entry.event.type == "evidence"
    )
    return Assurance(
        plan.id,
        plan.seq,
        plan.head_hash,
        approval_required(plan.entries),
        tuple(sorted(unapproved_seqs(plan.entries))),
        _years(plan),
        tuple(documents),
    )


def _years(plan: Plan) -> tuple[YearStanding, ...]:
    closed = {end: plan.timeline.steps[index].after for end, index in closed_years(plan.timeline).items()}
    names = {end: books.fiscal_year for end, books in closed.items()}
    signed: dict[date, list[Signature]] = {end: [] for end in closed}
    for entry, event in in_force(plan.versions, SignOff):
        end = signed_year(plan, entry, event)
        names.setdefault(end, event.fiscal_year)
        signed.setdefault(end, []).append(_signature(plan, entry, event))
    filed = {
        year_named(plan.timeline, event): event.date for _, event in in_force(plan.versions, ReportFiling)
    }
    restated, years = restated_years(plan), []
    for end, marks in sorted(signed.items()):
        seq, is_stale = (
            closed[end].year_seq if end in closed else None,
            any(mark.outdated for mark in marks[-1:]),
        )
        years.append(
            YearStanding(names[end], end, seq, tuple(marks), filed.get(end), restated.get(end), is_stale)
        )
    return tuple(years)


def _signature(plan: Plan, entry: Entry, event: SignOff) -> Signature:
    who = entry.origin.recorded_by, entry.origin.approved_by
    sealed = entry.previous_hash, dict(entry.figures)
    return Signature(
        entry.seq, event.role, event.by, event.date, *who, *sealed, is_outdated(plan, entry, event)
    )


def _attachment(plan: Plan, entry: Entry, event: Evidence) -> Attachment:
    removed = removal_of(plan, entry)
    ending = removed or plan.versions.ended_by.get(entry.seq)
    return Attachment(
        entry.seq,
        event.supports,
        event.file_name,
        event.title,
        event.issuer,
        event.size,
        event.sha256,
        entry.origin.recorded_at,
        entry.origin.recorded_by,
        "removed" if removed else "voided" if ending else "kept",
        ending.seq if ending else None,
    )
