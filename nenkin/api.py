"""The `Ledger`: every operation that the command line and the web app offer.

An operation imports its own modules, because importing them all would take longer than `show` does.
"""

from __future__ import annotations

import getpass
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from copy import copy
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ledger.core.findings import UsageError
from ledger.core.text import Language, Text
from ledger.plan.aggregate import Plan
from ledger.store.database import Database
from nenkin.files.parsing import arguments
from nenkin.files.parsing.arguments import Day, Knowledge, Year
from nenkin.files.source import Source
from nenkin.storage.audit_file import AuditStore, Restored, is_audit_file, restore, write_audit_file
from nenkin.storage.store import Store
from nenkin.storage.workers import Progress, Workers
from projections import read_models
from projections.obligations import Agenda, owed_on
from projections.read_models import PlanSummary
from projections.state import State, state
from projections.viewpoint import Viewpoint, knowledge, viewpoint

if TYPE_CHECKING:
    from nenkin.exports.formats import Format
    from nenkin.files.checkpoints import Checkpoint
    from nenkin.files.events.event_file import EventFile
    from nenkin.files.rates import Parameter
    from nenkin.services.receipts import Receipt
    from nenkin.services.verification import Verification
    from nenkin.storage.backup import Backup
    from nenkin.storage.users import Users
    from projections.comparison import Comparison
    from projections.contributions import ContributionPlan
    from projections.difference import Difference
    from projections.dossier import Dossier
    from projections.explanation import Explanation
    from projections.history import History
    from projections.log import Log
    from projections.statements import Statements

Events = str | Path | Source | Iterable[Mapping[str, object]]


@dataclass(frozen=True, slots=True)
class Migration:
    """Schema revisions. `before` is None if the database was empty."""

    before: str | None
    after: str


class Ledger:
    """The books of any number of plans, in one database.

    `db` is a path, a postgresql:// URL, or an audit file to read; the default is NENKIN_DB, else nenkin.db.
    `user` is recorded on each event; the default is NENKIN_USER, else the login name. `rates` is a file of
    statutory rates to lay over those that ship; the default is NENKIN_RATES. With more than one of `workers`,
    work on many plans starts that many processes, so a script needs `if __name__ == "__main__":`.

    Reports take `fy` (the year as closed) or `as_of` (after that day's events), and `known_at` (a seq
    or a time). Every failure that a user can mend is a `NenkinError`.
    """

    def __init__(
        self,
        db: str | Path | None = None,
        *,
        user: str | None = None,
        rates: str | Path | None = None,
        clock: Callable[[], datetime] | None = None,
        lock_timeout: float = 30,
        workers: int = 1,
    ) -> None:
        db = db or os.environ.get("NENKIN_DB") or "nenkin.db"
        self._store = AuditStore(db) if is_audit_file(db) else Store(Database(db, lock_timeout))
        self._user, self._workers = user, workers
        self._rates = rates or os.environ.get("NENKIN_RATES")
        self._clock = clock or (lambda: datetime.now(UTC))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._store.database.close()

    @property
    def users(self) -> Users:
        """The accounts of the web app."""
        from nenkin.storage.users import Users

        return Users(self._store, self._clock)

    def acting_as(self, user: str, plans: Iterable[str] | None = None) -> Ledger:
        """The same ledger under another name and, if `plans` is given, with no plans but those."""
        other = copy(self)
        other._user, other._store = user, copy(self._store)
        if plans is not None:
            other._store.only = frozenset(
                plans if self._store.only is None else self._store.only & set(plans)
            )
        return other

    def record(
        self,
        events: Events,
        *,
        dry_run: bool = False,
        user: str | None = None,
        expect: Mapping[str, str] | None = None,
        progress: Progress | None = None,
    ) -> Receipt:
        """Record a file, or events given as mappings: all of them, or none and `Refused`.

        `expect` maps plans to the `previous_hash` of a dry run's receipt. If one of them has changed
        since, nothing is recorded.
        """
        from nenkin.files.rates import read_statutes
        from nenkin.services.recording import Recording

        who, statutes = arguments.user_name(user or self._user or default_user()), read_statutes(self._rates)
        with closing(_read(events)) as file:
            recording = Recording(
                file, who, self._clock, statutes, expect or {}, Workers(self._workers, progress)
            )
            return recording.run(self._store, dry_run=dry_run)

    def show(self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None) -> State:
        return state(self._view(plan, fy, as_of, known_at))

    def explain(
        self,
        plan: str,
        *,
        seq: int | None = None,
        figure: str | None = None,
        fy: Year = None,
        as_of: Day = None,
        known_at: Knowledge = None,
    ) -> Explanation:
        """The worksheets of the event `seq`; of one `figure` at a date; or of a date's latest closing and all since."""
        from projections.explanation import explain_date, explain_event, explain_figure

        if seq is None:
            view = self._view(plan, fy, as_of, known_at)
            return explain_date(view) if figure is None else explain_figure(view, arguments.figure(figure))
        if fy is not None or as_of is not None or figure is not None:
            message = Text(
                "Ask for one event or for a date, not both.", "連番と年度・日付は、どちらか一方を指定します。"
            )
            raise UsageError("seq_and_date", message)
        return explain_event(self._plan(plan), seq, arguments.knowledge(known_at))

    def history(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> History:
        from projections.history import history

        return history(self._view(plan, fy, as_of, known_at))

    def statements(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> Statements:
        from projections.statements import statements

        return statements(self._view(plan, fy, as_of, known_at))

    def dossier(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> Dossier:
        """All of the reports at one point, from one reading of the ledger."""
        from projections.dossier import dossier

        return dossier(self._view(plan, fy, as_of, known_at))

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

    def log(self, plan: str, *, known_at: Knowledge = None) -> Log:
        from projections.log import log

        point = arguments.knowledge(known_at)
        return log(knowledge(self._plan(plan), point))

    def diff(
        self,
        plan: str,
        *,
        from_fy: Year = None,
        from_date: Day = None,
        from_known_at: Knowledge = None,
        to_fy: Year = None,
        to_date: Day = None,
        to_known_at: Knowledge = None,
    ) -> Difference:
        """Each side defaults to the latest date, as known now."""
        from projections.difference import difference

        sides = _point(from_fy, from_date, from_known_at), _point(to_fy, to_date, to_known_at)
        books = self._plan(plan)
        return difference(sides[0](books), sides[1](books))

    def plans(
        self,
        *,
        after: str | None = None,
        limit: int | None = None,
        search: str | None = None,
        fy: Year = None,
        as_of: Day = None,
        known_at: Knowledge = None,
    ) -> tuple[PlanSummary, ...]:
        """In order of id; `after` is the last id of the previous page. The present comes from the read model."""
        from nenkin.services.all_plans import plans_then

        point = arguments.year(fy), arguments.day(as_of), arguments.knowledge(known_at)
        after, search = arguments.words("after", after), arguments.words("search", search)
        with self._store.reading() as session:
            if point == (None, None, None):
                return tuple(read_models.summaries(session.connection, after, limit, session.only, search))
            listed = read_models.summaries(session.connection, after, None, session.only, search)
            return tuple(islice(plans_then(session, listed, *point), limit))

    def due(
        self,
        plan: str | None = None,
        *,
        as_of: Day = None,
        known_at: Knowledge = None,
        routine: bool = False,
        after: str | None = None,
        limit: int | None = None,
    ) -> Agenda:
        """All that one plan owes; or for every plan the exceptions, and with `routine` the rest too.

        Without `as_of` the latest books are held against today, and the list comes from the read model.
        """
        from nenkin.services.all_plans import agenda_of_all

        day, point = arguments.day(as_of), arguments.knowledge(known_at)
        today = day or self._clock().astimezone().date()
        if plan is not None:
            view = self._view(plan, None, day, point)
            return Agenda(today, tuple(owed_on(today, view.plan.id, view.books.obligations, routine=True)))
        with self._store.reading() as session:
            return agenda_of_all(session, today, day, point, routine, arguments.words("after", after), limit)

    def contributions(
        self, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> ContributionPlan:
        from projections.contributions import contribution_plan

        return contribution_plan(self._view(plan, fy, as_of, known_at))

    def compare(
        self,
        plan: str,
        *alternatives: Events,
        seq: int | None = None,
        fy: Year = None,
        as_of: Day = None,
        known_at: Knowledge = None,
    ) -> Comparison:
        """Try events, or a recorded closing or recalculation, without writing anything."""
        from nenkin.files.rates import read_statutes
        from nenkin.services.trials import compare_files, compare_recorded

        if alternatives and (seq is not None or fy is not None or as_of is not None):
            message = Text(
                "Give files to try or a recorded event, not both.",
                "試すファイルと、連番・年度は、どちらか一方を指定します。",
            )
            raise UsageError("files_and_event", message)
        view, statutes = self._view(plan, fy, as_of, known_at), read_statutes(self._rates)
        if alternatives:
            with ExitStack() as stack:
                files = [stack.enter_context(closing(_read(events))) for events in alternatives]
                return compare_files(view, files, statutes)
        return compare_recorded(view, seq, statutes)

    def rates(self) -> tuple[Parameter, ...]:
        """The statutory values that a new event would use. A later one overrides an earlier one."""
        from nenkin.files.rates import parameters, read_statutes

        return parameters(read_statutes(self._rates))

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

    def rebuild(self, *, progress: Progress | None = None) -> int:
        """Rewrite the read models from the events alone. Returns the number of plans."""
        with self._store.writing() as session:
            return session.rebuild(Workers(self._workers, progress))

    def backup(self, path: str | Path) -> Backup:
        """Copy a SQLite ledger, which may be in use, to a new file."""
        from nenkin.storage.backup import back_up

        return back_up(self._store, path)

    def migrate(self, *, progress: Progress | None = None) -> Migration:
        """Create the schema, or bring an older one up to this release."""
        return Migration(*self._store.migrate(Workers(self._workers, progress)))

    def _plan(self, plan: str) -> Plan:
        plan_id = arguments.plan_id(plan)
        with self._store.reading() as session:
            return session.existing_plan(plan_id)

    def _view(self, plan: str, fy: Year, as_of: Day, known_at: Knowledge) -> Viewpoint:
        return _point(fy, as_of, known_at)(self._plan(plan))


def _read(events: Events) -> EventFile:
    from nenkin.files.events.event_file import read_event_file, read_mappings

    if isinstance(events, str | Path):
        events = Source.of(events)
    return read_event_file(events) if isinstance(events, Source) else read_mappings(events)


def _point(fy: Year, as_of: Day, known_at: Knowledge) -> Callable[[Plan], Viewpoint]:
    """Reads the arguments now, so that a wrong one is reported before the database is opened."""
    point = arguments.year(fy), arguments.day(as_of), arguments.knowledge(known_at)
    return lambda plan: viewpoint(plan, *point)


def default_user() -> str:
    try:
        return os.environ.get("NENKIN_USER") or getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
