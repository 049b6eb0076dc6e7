"""Appending events that are made already, in the caller's transaction, with the documents that they name."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from hashlib import sha256
from typing import TYPE_CHECKING

from ledger.core.findings import NenkinError, Refused
from ledger.core.glossary import choice_label
from ledger.core.text import Text
from ledger.events.entry import Origin
from ledger.events.fiscal import FiscalEvent
from ledger.plan.aggregate import Plan
from ledger.plan.decide import Decision, decide
from ledger.plan.intake import Request, identity
from ledger.plan.memoranda.register import kept_documents
from ledger.rules.law import Statutes
from nenkin.services.receipts import Receipt, plan_receipt
from nenkin.storage.store import Addition, Session

if TYPE_CHECKING:
    from nenkin.storage.users import Role


@dataclass(frozen=True, slots=True)
class Author:
    """Who is writing. Without a `role` it is someone with the database itself, whom no approval can hold back."""

    name: str
    role: Role | None
    clock: Callable[[], datetime]
    statutes: Statutes

    @property
    def today(self) -> date:
        return self.clock().astimezone().date()

    def stamp(self, session: Session) -> datetime:
        return session.stamp(self.clock().astimezone(UTC))

    def require_administrator(self) -> None:
        if self.role == "auditor":
            raise only_own_sign_off()


def only_own_sign_off() -> NenkinError:
    message = Text(
        "An auditor can only read, and record their own sign-off.",
        "監査人にできるのは、閲覧と、監査人としての決算の確認の記録だけです。",
    )
    return NenkinError("forbidden", message)


def decided(plan: Plan, events: Sequence[FiscalEvent], origin: Origin, statutes: Statutes) -> Decision:
    requests = [
        Request(
            e, Text("The {type} of {date}", "{date}の{type}", type=choice_label("type", e.type), date=e.date)
        )
        for e in events
    ]
    decision = decide(plan, requests, origin, statutes)
    if decision.problems:
        raise Refused(decision.problems)
    return decision


def save(session: Session, decision: Decision, document: bytes | None = None) -> None:
    plan = decision.after
    if decision.added:
        session.save([Addition.of(plan, decision.added)])
    for entry in decision.added:
        if entry.event.type == "evidence_removal":
            session.documents.erase(plan.id, entry.event.sha256)
    # Also for a repeat, which is how a document that was lost or damaged is put back.
    if document is not None and (digest := sha256(document).hexdigest()) in kept_documents(plan.entries):
        session.documents.put(plan.id, digest, document)


def receipt_of(decisions: Iterable[Decision], today: date, *, dry_run: bool = False) -> Receipt:
    plans = tuple(plan_receipt(decision, today) for decision in decisions)
    return Receipt(dry_run, sum(len(p.added) for p in plans), sum(len(p.repeated) for p in plans), plans, ())


def distinct(plan: Plan, event: FiscalEvent) -> FiscalEvent:
    """What is done, undone and done again on one day would otherwise be taken for a repeat."""
    if any(
        each.event.type == event.type and identity(each.event) == identity(event) for each in plan.entries
    ):
        return event.model_copy(update={"id": f"after-{plan.seq}"})
    return event
