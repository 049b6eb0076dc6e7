"""Evidence, and approval by a second administrator."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ledger.core.findings import UsageError
from ledger.core.text import Text
from nenkin.api.opened import Opened
from nenkin.files.parsing import arguments
from nenkin.files.parsing.arguments import Knowledge
from nenkin.files.source import Source
from projections.viewpoint import knowledge

if TYPE_CHECKING:
    from ledger.events.fiscal import FiscalEvent
    from ledger.plan.aggregate import Plan
    from nenkin.services.approval import Review
    from nenkin.services.evidence import Document
    from nenkin.services.receipts import Receipt
    from nenkin.storage.submissions import Status, Submission
    from projections.assurance import Assurance


class AssuranceOperations(Opened):
    def assurance(self, plan: str, *, known_at: Knowledge = None) -> Assurance:
        """Each year's sign-offs, filing and restatement, and the plan's documents."""
        from projections.assurance import assurance

        point = arguments.knowledge(known_at)
        return assurance(knowledge(self._plan(plan), point))

    def attach(
        self,
        plan: str,
        file: str | Path | Source,
        *,
        seq: int,
        title: str | None = None,
        issuer: str | None = None,
        user: str | None = None,
    ) -> Receipt:
        """Keep a document as evidence for the event `seq`. It is stored as it is, and never opened."""
        from nenkin.services import evidence
        from nenkin.services.submitting import record_made

        author, source = self._author(user), file if isinstance(file, Source) else Source.of(file)
        author.require_administrator()
        title, issuer = arguments.words("title", title) or None, arguments.words("issuer", issuer) or None

        def attachment(books: Plan) -> FiscalEvent:
            evidence.require_keepable(source)
            return evidence.attachment(books, seq, source, author.today, title, issuer)

        return record_made(self._store, author, arguments.plan_id(plan), attachment, source.data)

    def document(self, plan: str, seq: int) -> Document:
        """The document that the `evidence` event `seq` attached."""
        from nenkin.services.evidence import document

        plan_id = arguments.plan_id(plan)
        with self._store.reading() as session:
            return document(session, session.existing_plan(plan_id), seq)

    def remove_evidence(self, plan: str, seq: int, *, reason: str, user: str | None = None) -> Receipt:
        """Erase a document's bytes, wherever in the plan it is attached. Its name and hash stay."""
        from nenkin.services.evidence import removal
        from nenkin.services.submitting import record_made

        author = self._author(user)
        return record_made(
            self._store,
            author,
            arguments.plan_id(plan),
            lambda books: removal(books, seq, _reason(reason), author.today),
        )

    def require_approval(
        self, plan: str, required: bool = True, *, reason: str | None = None, user: str | None = None
    ) -> Receipt:
        """Requiring it takes effect at once. Lifting it is a submission, whoever asks."""
        from nenkin.services.approval import rule
        from nenkin.services.submitting import record_made
        from nenkin.storage.users import Users

        author, users = self._author(user), Users(self._store, self._clock).all()

        def setting(books: Plan) -> FiscalEvent:
            why = arguments.words("reason", reason) or None if required else _reason(reason)
            return rule(books, required, why, users, author.today)

        return record_made(self._store, author, arguments.plan_id(plan), setting)

    def submissions(
        self,
        plan: str | None = None,
        *,
        status: Status | None = None,
        before: int | None = None,
        limit: int = 100,
    ) -> tuple[Submission, ...]:
        """Latest first. `before` is the last id of the previous page."""
        from nenkin.storage.submissions import Submissions

        plan_id = self._plan(plan).id if plan else None
        before = None if before is None else max(0, min(before, 2**31 - 1))
        with self._store.reading() as session:
            if not session.has("submissions"):
                return ()
            found = Submissions(session.connection, session.only)
            return tuple(found.select(plan=plan_id, status=status, before=before, limit=limit))

    def pending(self, plan: str | None = None) -> int:
        """How many submissions wait for approval."""
        from nenkin.storage.submissions import Submissions

        plan_id = arguments.plan_id(plan) if plan else None
        with self._store.reading() as session:
            is_kept = session.has("submissions")
            return Submissions(session.connection, session.only).pending_count(plan_id) if is_kept else 0

    def review(self, id: int) -> Review:
        """A submission and, while it waits, what it would do to the books as they now stand."""
        from nenkin.services.approval import review

        author = self._author(None)
        with self._store.reading() as session:
            return review(session, author, id)

    def submitted_document(self, id: int) -> Document:
        from nenkin.services.approval import document

        with self._store.reading() as session:
            return document(session, id)

    def approve(self, id: int, *, expect: Mapping[str, str] | None = None) -> Receipt:
        """Decide another user's submission again, and record it under both names. `expect` is as for `record`."""
        from nenkin.services.approval import approve

        author = self._author(None)
        with self._store.writing() as session:
            return approve(session, author, id, expect or {})

    def send_back(self, id: int, *, reason: str) -> Submission:
        """Return a submission, or withdraw one's own."""
        from nenkin.services.approval import send_back, submission

        author = self._author(None)
        author.require_administrator()
        with self._store.writing() as session:
            submission(session, id)  # first, so that one who may not see it learns nothing
            return send_back(session, author, id, _reason(reason))


def _reason(reason: str | None) -> str:
    if not (words := arguments.words("reason", reason)):
        raise UsageError("missing_field", Text("Give a reason.", "理由を入力してください。"))
    return words
