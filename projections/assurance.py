"""What stands behind a plan's figures: its documents, and who signed off each year."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from ledger.events.entry import Entry
from ledger.events.memoranda import Evidence, ReportFiling, ShortfallPayment, Signatory, SignOff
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
    note: str | None


@dataclass(frozen=True, slots=True)
class YearStanding:
    """`seq` is the year's closing or opening, and None for a signed-off year whose closing was voided.

    `recorded_by`, `approved_by` and `documents`, the seqs of those that are kept, are of that event.
    """

    fiscal_year: int
    year_end: date
    seq: int | None
    sign_offs: tuple[Signature, ...]
    filed_on: date | None
    restated: Restated | None
    restated_after_sign_off: bool
    recorded_by: str | None
    approved_by: str | None
    documents: tuple[int, ...]
    shortfall_paid: int | None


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
    approved_by: str | None
    supports_type: str
    supports_date: date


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
    documents = tuple(
        _attachment(plan, entry, entry.event) for entry in plan.entries if entry.event.type == "evidence"
    )
    return Assurance(
        plan.id,
        plan.seq,
        plan.head_hash,
        approval_required(plan.entries),
        tuple(sorted(unapproved_seqs(plan.entries))),
        _years(plan, [each for each in documents if each.status == "kept"]),
        documents,
    )


def supporting(documents: Iterable[Attachment], versions: Mapping[int, str | None]) -> list[Attachment]:
    """A correction rests on its earlier versions' documents too, and every event of a file on that file.

    `versions` has each one's seq, and the hash of its file.
    """
    return [each for each in documents if each.supports in versions or each.sha256 in versions.values()]


def _documents_of(plan: Plan, entry: Entry, kept: Sequence[Attachment]) -> tuple[int, ...]:
    versions = {entry.seq: entry.origin.source_sha256}
    while entry.event.corrects:
        entry = plan.entries[entry.event.corrects - 1]
        versions[entry.seq] = entry.origin.source_sha256
    return tuple(each.seq for each in supporting(kept, versions))


def _years(plan: Plan, kept: Sequence[Attachment]) -> tuple[YearStanding, ...]:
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
    paid = Counter[date | None]()
    for _, payment in in_force(plan.versions, ShortfallPayment):
        paid[year_named(plan.timeline, payment)] += payment.amount
    restated, years = restated_years(plan), []
    for end, marks in sorted(signed.items()):
        seq = closed[end].year_seq if end in closed else None
        closing = plan.entries[seq - 1] if seq else None
        years.append(
            YearStanding(
                names[end],
                end,
                seq,
                tuple(marks),
                filed.get(end),
                restated.get(end),
                any(mark.outdated for mark in marks[-1:]),
                closing.origin.recorded_by if closing else None,
                closing.origin.approved_by if closing else None,
                _documents_of(plan, closing, kept) if closing else (),
                paid.get(end),
            )
        )
    return tuple(years)


def _signature(plan: Plan, entry: Entry, event: SignOff) -> Signature:
    who = entry.origin.recorded_by, entry.origin.approved_by
    sealed = entry.previous_hash, dict(entry.figures)
    return Signature(
        entry.seq,
        event.role,
        event.by,
        event.date,
        *who,
        *sealed,
        is_outdated(plan, entry, event),
        event.note,
    )


def _attachment(plan: Plan, entry: Entry, event: Evidence) -> Attachment:
    removed, supported = removal_of(plan, entry), plan.entries[event.supports - 1].event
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
        entry.origin.approved_by,
        supported.type,
        supported.date,
    )
