"""An open ledger, on which each group of operations is built."""

from __future__ import annotations

import getpass
import os
from collections.abc import Callable, Iterable
from copy import copy
from datetime import UTC, date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ledger.core.findings import UsageError
from ledger.plan.aggregate import Plan
from ledger.store.database import Database
from nenkin.files.parsing import arguments
from nenkin.files.parsing.arguments import Day, Knowledge, Year
from nenkin.files.parsing.dates import parse_date
from nenkin.files.parsing.numbers import can_read
from nenkin.storage.audit_file import AuditStore, is_audit_file
from nenkin.storage.store import Store
from projections.viewpoint import Viewpoint, viewpoint

if TYPE_CHECKING:
    from ledger.rules.law import Statutes
    from nenkin.services.appending import Author
    from nenkin.storage.added_rates import AddedRate
    from nenkin.storage.users import Role


class Opened:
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
        self._store = AuditStore(db) if is_audit_file(db) else Store(Database(db, lock_timeout), workers)
        self._user, self._workers = user, workers
        self._role: Role | None = None
        self._rates = rates or os.environ.get("NENKIN_RATES")
        self._clock = clock or (lambda: datetime.now(UTC))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._store.close()

    def acting_as(self, user: str, plans: Iterable[str] | None = None, *, role: Role | None = None) -> Self:
        """The same ledger under another name and, if `plans` is given, with no plans but those.

        With a `role` it is held to that role, as in the web app: an auditor may only sign off, and an
        administrator's events wait for approval where a plan requires it.
        """
        other = copy(self)
        other._role = "auditor" if self._role == "auditor" else role or self._role
        other._user, other._store = user, copy(self._store)
        if plans is not None:
            other._store.only = frozenset(
                plans if self._store.only is None else self._store.only & set(plans)
            )
        return other

    def _author(self, user: str | None) -> Author:
        from nenkin.services.appending import Author

        name = arguments.user_name(user or self._user or default_user())
        return Author(name, self._role, self._clock, self._statutes())

    def _statutes(self) -> Statutes:
        from nenkin.files.rates import read_statutes
        from nenkin.services.yearly_rates import with_added

        return read_statutes(self._rates, with_added(self._added_rates()))

    def _added_rates(self) -> list[AddedRate]:
        from nenkin.storage.added_rates import history

        if isinstance(self._store, AuditStore) or self._store.is_empty():
            return []
        with self._store.reading() as session:
            return history(session)

    def _plan(self, plan: str) -> Plan:
        plan_id = arguments.plan_id(plan)
        with self._store.reading() as session:
            return self._store.recent.same_as(session.existing_plan(plan_id))

    def _view(self, plan: str, fy: Year, as_of: Day, known_at: Knowledge) -> Viewpoint:
        return reading_point(fy, as_of, known_at)(self._plan(plan))


def reading_point(fy: Year, as_of: Day, known_at: Knowledge) -> Callable[[Plan], Viewpoint]:
    """Reads the arguments now, so that a wrong one is reported before the database is opened."""
    point = year_or_its_end(fy), arguments.day(as_of), arguments.knowledge(known_at)
    return lambda plan: viewpoint(plan, *point)


def year_or_its_end(fy: Year) -> int | date | None:
    try:
        return arguments.year(fy)
    except UsageError:
        # A page's one control tells a year's last day from a plain date by this prefix.
        end = fy.removeprefix("FY") if isinstance(fy, str) else fy
        if can_read(parse_date, end):
            return parse_date(end)
        raise


def default_user() -> str:
    try:
        return os.environ.get("NENKIN_USER") or getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
