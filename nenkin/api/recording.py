"""Recording events, and trying them without recording."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ledger.core.findings import UsageError
from ledger.core.text import Language, Text
from nenkin.api.opened import Opened
from nenkin.files.parsing.arguments import Day, Knowledge, Year
from nenkin.files.source import Source, Supplied
from nenkin.storage.workers import Progress, Workers

if TYPE_CHECKING:
    from nenkin.files.events.event_file import EventFile
    from nenkin.files.rates import Parameter
    from nenkin.services.receipts import Receipt
    from projections.comparison import Comparison


Events = str | Path | Source | Iterable[Mapping[str, object]]
AccountMap = str | Path | Source | Mapping[str, str]


class RecordingOperations(Opened):
    def record(
        self,
        events: Events,
        *,
        dry_run: bool = False,
        user: str | None = None,
        expect: Mapping[str, str] | None = None,
        progress: Progress | None = None,
        evidence: str | Path | Source | None = None,
        plan: str | None = None,
        fy: Year = None,
        account_map: AccountMap | None = None,
    ) -> Receipt:
        """Record a file, or events given as mappings: all of them, or none and `Refused`.

        `expect` maps plans to the `previous_hash` of a dry run's receipt. If one of them has changed
        since, nothing is recorded. `evidence` is a document to attach to the first event, such as the file itself.
        `plan` and `fy` supply what a published statement does not say. `account_map` gives the heading of each
        account that the chart does not have, as a mapping or a file.
        """
        from nenkin.services.recording import Recording
        from nenkin.services.submitting import record_file

        author = self._author(user)
        kept = Source.of(evidence) if isinstance(evidence, str | Path) else evidence
        with closing(_read(events, _supplied(plan, fy, account_map))) as file:
            recording = Recording(
                file,
                author.name,
                self._clock,
                author.statutes,
                expect or {},
                Workers(self._workers, progress),
            )
            return record_file(self._store, recording, author, kept, dry_run=dry_run)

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

    def template(self, plan: str, *, language: Language = "ja") -> bytes:
        """An .xlsx workbook with the plan's past years, and a column for the next. Recording it adds only that year."""
        from nenkin.exports.plan_template import write_plan_template

        return write_plan_template(self._view(plan, None, None, None), language)

    def rates(self) -> tuple[Parameter, ...]:
        """The statutory values that a new event would use. A later one overrides an earlier one."""
        from nenkin.files.rates import parameters, read_statutes

        return parameters(read_statutes(self._rates))


def _supplied(plan: str | None, fy: Year, account_map: AccountMap | None) -> Supplied | None:
    from nenkin.files.statements.account_map import checked_map, read_map, supplied

    if plan is None and fy is None and account_map is None:
        return None
    if isinstance(account_map, str | Path):
        account_map = Source.of(account_map)
    if isinstance(account_map, Source):
        accounts = read_map(account_map)
    else:
        accounts = checked_map((name, heading, None) for name, heading in (account_map or {}).items())
    return supplied(plan, fy, accounts)


def _read(events: Events, supplied: Supplied | None = None) -> EventFile:
    from nenkin.files.events.event_file import read_event_file, read_mappings

    if isinstance(events, str | Path):
        events = Source.of(events)
    if not isinstance(events, Source):
        return read_mappings(events, supplied)
    return read_event_file(replace(events, supplied=supplied) if supplied else events)
