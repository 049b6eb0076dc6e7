"""An auditor's operations: verification, checkpoints and files to take away."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ledger.core.text import Language
from nenkin.api.opened import Opened
from nenkin.files.parsing import arguments
from nenkin.files.parsing.arguments import Day, Knowledge, Year
from nenkin.files.source import Source
from nenkin.storage.audit_file import Restored, restore, write_audit_file
from nenkin.storage.workers import Progress, Workers
from projections.viewpoint import knowledge

if TYPE_CHECKING:
    from nenkin.exports.formats import Format
    from nenkin.files.checkpoints import Checkpoint
    from nenkin.services.verification import Verification


class AuditingOperations(Opened):
    def export(
        self,
        plan: str,
        format: Format,
        *,
        fy: Year = None,
        as_of: Day = None,
        known_at: Knowledge = None,
        language: Language = "ja",
    ) -> bytes:
        """The contents of a file. The audit file is the whole chain as known then, whatever the date."""
        from nenkin.exports.formats import exported

        if format == "audit":
            point = arguments.knowledge(known_at)
            return write_audit_file(knowledge(self._plan(plan), point))
        return exported(self._view(plan, fy, as_of, known_at), format, language)

    def restore(self, *audit_files: str | Path | Source) -> tuple[Restored, ...]:
        """Copy plans in with their hashes. The ledger must not have another history of them."""
        return restore(
            self._store, [file if isinstance(file, Source) else Path(file) for file in audit_files]
        )

    def checkpoint(self, plan: str | None = None) -> Checkpoint:
        from nenkin.files.checkpoints import Checkpoint, Head

        with self._store.reading() as session:
            ids = (
                [arguments.plan_id(plan)]
                if plan
                else filter(session.may_see, session.application.recorder.plan_ids())
            )
            plans = map(session.existing_plan, ids)
            return Checkpoint(self._clock(), tuple(Head(p.id, p.seq, p.head_hash) for p in plans))

    def verify(
        self,
        plan: str | None = None,
        *,
        checkpoint: Checkpoint | str | Path | None = None,
        progress: Progress | None = None,
    ) -> Verification:
        from nenkin.files.checkpoints import parse_checkpoint
        from nenkin.services.verification import verify

        if isinstance(checkpoint, str | Path):
            checkpoint = parse_checkpoint(Source.of(checkpoint))
        with self._store.reading() as session:
            if not plan:
                self._store.require_intact(session)
            return verify(
                session,
                arguments.plan_id(plan) if plan else None,
                checkpoint,
                Workers(self._workers, progress),
            )
