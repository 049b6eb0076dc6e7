"""An auditor's operations: verification, checkpoints and files to take away."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import IO, TYPE_CHECKING

from ledger.core.findings import UsageError
from ledger.core.notation import Amounts, Calendar, Notation
from ledger.core.text import Language, Text
from nenkin.api.opened import Opened, year_or_its_end
from nenkin.files.parsing import arguments
from nenkin.files.parsing.arguments import Day, Knowledge, Year
from nenkin.files.source import Source
from nenkin.storage.audit_file import AuditStore, Restored, restore, write_audit_file
from nenkin.storage.workers import Progress, Workers
from projections.viewpoint import knowledge

if TYPE_CHECKING:
    from nenkin.exports.formats import Format
    from nenkin.exports.pack import AuditPack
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
        calendar: Calendar = "western",
        amounts: Amounts = "yen",
    ) -> bytes:
        """The contents of a file. The audit file is the whole chain as known then, whatever the date.

        `calendar` and `amounts` apply to printed pages.
        """
        from nenkin.exports.formats import exported

        if format == "audit":
            point = arguments.knowledge(known_at)
            return write_audit_file(knowledge(self._plan(plan), point))
        return exported(self._view(plan, fy, as_of, known_at), format, language, Notation(calendar, amounts))

    def restore(self, *audit_files: str | Path | Source) -> tuple[Restored, ...]:
        """Copy plans in with their hashes, and from a pack with their documents. Another history of one is refused."""
        return restore(
            self._store, [file if isinstance(file, Source) else Path(file) for file in audit_files]
        )

    def checkpoint(self, plan: str | None = None) -> Checkpoint:
        from ledger.plan.errata import LATEST
        from nenkin.files.checkpoints import Checkpoint, Head

        with self._store.reading() as session:
            ids = (
                [arguments.plan_id(plan)]
                if plan
                else filter(session.may_see, session.application.recorder.plan_ids())
            )
            plans = map(session.existing_plan, ids)
            return Checkpoint(self._clock(), tuple(Head(p.id, p.seq, p.head_hash) for p in plans), LATEST)

    def verify(
        self,
        plan: str | None = None,
        *,
        checkpoint: Checkpoint | str | Path | None = None,
        since: Checkpoint | str | Path | None = None,
        progress: Progress | None = None,
    ) -> Verification:
        """`since` is a checkpoint too, but a plan that is as it left it is only hashed, not replayed."""
        from nenkin.services.verification import verify

        if checkpoint is not None and since is not None:
            message = Text(
                "Give --checkpoint or --since, not both. Each compares with a checkpoint.",
                "--checkpoint と --since は、どちらか一方を指定します。どちらもチェックポイントと照合します。",
            )
            raise UsageError("checkpoint_and_since", message)
        plan_id, kept = arguments.plan_id(plan) if plan else None, _checkpoint(since or checkpoint)
        workers = Workers(self._workers, progress)
        with self._store.reading() as session:
            if not plan and since is None:
                self._store.require_intact(session)
            result = verify(session, plan_id, kept, workers, self._clock(), grown_only=since is not None)
        if isinstance(self._store, AuditStore) and (problems := self._store.pack_problems()):
            return replace(result, ok=False, problems=(*result.problems, *problems))
        return result

    def audit_pack(
        self,
        plan: str,
        out: IO[bytes],
        *,
        fy: Year = None,
        checkpoint: Checkpoint | str | Path | None = None,
        language: Language = "ja",
    ) -> AuditPack:
        """Write one zip for the year `fy`, by default the last closed, with the changes since `checkpoint`."""
        from nenkin.exports.pack import write_pack

        plan_id, year, earlier = arguments.plan_id(plan), year_or_its_end(fy), _checkpoint(checkpoint)
        with self._store.reading() as session:
            return write_pack(out, session, plan_id, year, earlier, self._clock(), language)


def _checkpoint(given: Checkpoint | str | Path | None) -> Checkpoint | None:
    from nenkin.files.checkpoints import parse_checkpoint

    return parse_checkpoint(Source.of(given)) if isinstance(given, str | Path) else given
