"""Looking after the database and its users."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ledger.core.findings import UsageError
from ledger.core.text import Text
from nenkin.api.opened import Opened, default_user
from nenkin.files.parsing import arguments
from nenkin.storage.store import Store
from nenkin.storage.workers import Progress, Workers

if TYPE_CHECKING:
    from nenkin.services.clock_correction import ClockCorrected
    from nenkin.storage.backup import Backup
    from nenkin.storage.users import Users


@dataclass(frozen=True, slots=True)
class Migration:
    """Schema revisions. `before` is None if the database was empty."""

    before: str | None
    after: str


class UpkeepOperations(Opened):
    @property
    def users(self) -> Users:
        """The accounts of the web app."""
        from nenkin.storage.users import Users

        return Users(self._store, self._clock, self._user or default_user())

    def rebuild(self, *, progress: Progress | None = None) -> int:
        """Rewrite the read models from the events alone. Returns the number of plans."""
        return self._store.rebuild(Workers(self._workers, progress))

    def backup(self, path: str | Path) -> Backup:
        """Copy a SQLite ledger, which may be in use, to a new file."""
        from nenkin.storage.backup import back_up
        from nenkin.storage.sign_ins import SignIns

        if type(self._store) is Store:
            SignIns(self._store, self._clock).hand_over()
        return back_up(self._store, path)

    def migrate(self, *, progress: Progress | None = None) -> Migration:
        """Create the schema, or bring an older one up to this release."""
        return Migration(*self._store.migrate(Workers(self._workers, progress)))

    def correct_clock(self, reason: str, *, dry_run: bool = False) -> tuple[ClockCorrected, ...]:
        """Add a 時刻の訂正 to each plan whose last stamp is in the future, so that it takes events again."""
        from nenkin.services.clock_correction import correct_clock

        author, why = self._author(None), arguments.words("reason", reason)
        author.require_administrator()
        if not why:
            raise UsageError("missing_field", Text("Give the reason.", "理由を入力してください。"))
        with self._store.reading() if dry_run else self._store.writing() as session:
            return tuple(correct_clock(session, author, why, dry_run=dry_run))
