"""The second pair of eyes: requiring it, and approving or returning what waits for it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import TYPE_CHECKING, Any

from ledger.core.findings import NenkinError, NotFound, Problem, Refused
from ledger.core.text import Text, fiscal_year_name
from ledger.events.entry import Origin
from ledger.events.fiscal import STORED_TYPES, FiscalEvent
from ledger.events.memoranda import ApprovalRule, Evidence
from ledger.plan.aggregate import Plan
from ledger.plan.decide import Decision
from ledger.plan.memoranda.register import approval_required, in_force
from ledger.plan.memoranda.restated import moved_years, timeline_at
from ledger.plan.years import year_named
from nenkin.files.source import folded
from nenkin.services.appending import Author, decided, distinct, receipt_of, save
from nenkin.services.evidence import Document, checked
from nenkin.services.receipts import Receipt
from nenkin.storage.store import Session
from nenkin.storage.submissions import Submission, Submissions

if TYPE_CHECKING:
    from nenkin.storage.users import User

_REFERENCES = ("corrects", "voids", "supports")


@dataclass(frozen=True, slots=True)
class Review:
    """What a pending submission would do to the books as they now stand: its `effect`, or else its `problems`."""

    submission: Submission
    effect: Receipt | None
    problems: tuple[Problem, ...]


def rule(plan: Plan, required: bool, reason: str | None, users: Iterable[User], today: date) -> FiscalEvent:
    if approval_required(plan.entries) == required:
        for _, current in in_force(plan.versions, ApprovalRule)[-1:]:
            return current
        message = Text(
            "Plan {plan} does not require approval.", "制度{plan}は、承認を必要としていません。", plan=plan.id
        )
        raise NenkinError("approval_not_required", message)
    if required and sum(user.administers(plan.id) for user in users) < 2:
        message = Text(
            "Plan {plan} has fewer than two administrators, so nobody could approve. "
            "Add one on the page of users, or with `nenkin user add`.",
            "制度{plan}の管理者が2人に満たないため、承認する人がいません。先に「利用者の管理」で管理者を追加してください。",
            plan=plan.id,
        )
        raise NenkinError("no_second_administrator", message)
    return distinct(plan, ApprovalRule(plan=plan.id, date=today, approval_required=required, reason=reason))


def submission(session: Session, id: int) -> Submission:
    """One that may not be seen gets the same answer as one that does not exist."""
    is_possible = 0 < id < 2**31 and session.has("submissions")
    for found in Submissions(session.connection, session.only).select(id=id) if is_possible else ():
        return found
    raise NotFound(
        "unknown_submission", Text("There is no submission {id}.", "申請{id}はありません。", id=id)
    )


def review(session: Session, author: Author, id: int) -> Review:
    found = submission(session, id)
    if found.status != "pending":
        return Review(found, None, ())
    try:
        decisions = _decisions(session, found, author, author.clock())
    except Refused as refusal:
        return Review(found, None, refusal.problems)
    return Review(found, receipt_of(decisions, author.today, dry_run=True), ())


def approve(session: Session, author: Author, id: int, expect: Mapping[str, str]) -> Receipt:
    found = _pending(session, author, id)
    if is_same_person(author.name, found.submitted_by):
        message = Text(
            "Nobody approves their own submission. Ask another administrator.",
            "自分の申請は承認できません。別の管理者に依頼してください。",
        )
        raise NenkinError("own_submission", message)
    now, waiting = author.stamp(session), Submissions(session.connection)
    decisions = _decisions(session, found, author, now)
    if any(expect.get(each.before.id, each.before.head_hash) != each.before.head_hash for each in decisions):
        message = Text(
            "The books have changed since you looked at this submission, so nothing was recorded. Check its effect again.",
            "この申請を表示した後に帳簿が変わったため、記録していません。影響をもう一度確認してください。",
        )
        raise NenkinError("stale_preview", message)
    content = document(session, id).content if _evidence_in(found) else None
    for decision in decisions:
        save(session, decision, content)
    waiting.close(id, "approved", author.name, now)
    return receipt_of(decisions, author.today)


def send_back(session: Session, author: Author, id: int, reason: str) -> Submission:
    """By its own author, it is withdrawn."""
    is_own = is_same_person(author.name, _pending(session, author, id).submitted_by)
    Submissions(session.connection).close(
        id, "withdrawn" if is_own else "returned", author.name, author.clock(), reason
    )
    return submission(session, id)


def document(session: Session, id: int) -> Document:
    """The one that a pending submission would attach."""
    found = submission(session, id)
    for event in _evidence_in(found) if found.status == "pending" else ():
        return checked(event, Submissions(session.connection).document(id) or b"")
    message = Text("Submission {id} holds no document.", "申請{id}には、保管中の証憑がありません。", id=id)
    raise NotFound("not_evidence", message)


def is_same_person(first: str, second: str) -> bool:
    return folded(first).casefold() == folded(second).casefold()


def _evidence_in(found: Submission) -> list[Evidence]:
    return [Evidence.model_validate(stated) for stated in found.events if stated["type"] == "evidence"]


def _pending(session: Session, author: Author, id: int) -> Submission:
    author.require_administrator()
    found = submission(session, id)
    if found.status != "pending":
        message = Text(
            "Submission {id} is no longer waiting: {by} has dealt with it.",
            "申請{id}は、{by}がすでに処理しています。",
            id=id,
            by=found.decided_by,
        )
        raise NenkinError("already_decided", message)
    return found


def _decisions(session: Session, found: Submission, author: Author, now: datetime) -> list[Decision]:
    origin = Origin(now, found.submitted_by, found.source_name, found.source_sha256, author.name)
    by_plan: dict[str, list[dict[str, Any]]] = {id: [] for id in found.plans}
    for stated in found.events:
        by_plan[stated["plan"]].append(stated)
    decisions = []
    for id, then in found.plans.items():
        plan = session.existing_plan(id) if then else session.application.plan(id)
        moved = [_renumbered(stated, then, plan.seq) for stated in by_plan[id]]
        events = [STORED_TYPES[stated["type"]].model_validate(stated) for stated in moved]
        _require_figures_as_signed(plan, then, events)
        decisions.append(decided(plan, events, origin, author.statutes))
        if decisions[-1].repeated and moved != by_plan[id]:
            message = Text(
                "Part of this has been recorded since, and the rest refers to it by seq. Return it, to be submitted anew.",
                "この申請の一部はその後に記録されており、残りの部分が指す連番を特定できません。差し戻して申請し直してください。",
            )
            raise Refused([Problem("bad_target", message)])
    return decisions


def _require_figures_as_signed(plan: Plan, then: int, events: Iterable[FiscalEvent]) -> None:
    """A sign-off seals the figures at its approval, which must still be those that were signed."""
    for event in events:
        if event.type == "sign_off" and plan.seq > then:
            submitted_on = timeline_at(plan, then)
            if year_named(submitted_on, event) in moved_years(submitted_on, plan.timeline):
                message = Text(
                    "The figures of {year} have moved since this sign-off was submitted. Have the new ones signed off.",
                    "この申請の後に、{year}の決算の数値が変わっています。新しい数値で確認を受けて、申請し直してください。",
                    year=fiscal_year_name(event.fiscal_year),
                )
                raise Refused([Problem("signed_figures_moved", message)])


def _renumbered(stated: dict[str, Any], then: int, now: int) -> dict[str, Any]:
    """A reference to another event of the same submission follows it past what was recorded meanwhile."""
    return stated | {name: stated[name] + now - then for name in _REFERENCES if stated.get(name, 0) > then}
