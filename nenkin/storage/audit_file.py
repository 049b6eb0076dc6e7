"""The audit file: one plan's whole chain, a stored event to a line. docs/auditing.md gives the format."""

from __future__ import annotations

import codecs
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from sqlalchemy import create_engine, insert

from ledger.core.findings import NenkinError, Problem, Refused, StorageError, UsageError
from ledger.core.text import Text
from ledger.events.entry import decode
from ledger.plan.aggregate import Plan
from ledger.store import tables
from ledger.store.database import Database
from ledger.store.recorder import StoredRow
from nenkin.files.source import Source
from nenkin.storage.store import Addition, Session, Store
from nenkin.storage.workers import Workers
from projections import read_models

FORMAT, VERSION = "nenkin-audit", 1

_MAGIC = b'{"format":"nenkin-audit"'


@dataclass(frozen=True, slots=True)
class Restored:
    """`added` is 0 if the ledger had the whole chain already."""

    plan: str
    seq: int
    head_hash: str
    added: int


def write_audit_file(plan: Plan) -> bytes:
    if plan.entries[-1].batch_end != plan.seq:
        message = Text(
            "Seq {seq} is in the middle of a file, and an audit file ends where one did. Use seq {end}.",
            "連番{seq}はファイルの途中です。監査ファイルは記録の区切りで出力するため、連番{end}を指定してください。",
            seq=plan.seq,
            end=plan.entries[-1].batch_end,
        )
        raise UsageError("inside_a_file", message)
    header = {
        "format": FORMAT,
        "version": VERSION,
        "plan": plan.id,
        "seq": plan.seq,
        "head_hash": plan.head_hash,
    }
    lines = [
        json.dumps(header, ensure_ascii=False, separators=(",", ":")).encode(),
        *(e.stored for e in plan.entries),
    ]
    return b"\n".join(lines) + b"\n"


def is_audit_file(path: str | Path) -> bool:
    try:
        if Path(path).suffix == ".jsonl":
            return Path(path).is_file()  # so that a damaged one is reported as an audit file
        # What may be a database is not opened: closing it would drop every lock that this process has on it.
        if Path(path).stat().st_size % 512 == 0:
            return False
        with Path(path).open("rb") as file:
            return file.read(40).removeprefix(codecs.BOM_UTF8).startswith(_MAGIC)
    except (OSError, ValueError):
        return False


def read_audit_file(source: Source) -> list[StoredRow]:
    """Its lines as rows of a log. Line ends and a byte-order mark are no part of any hash."""
    first, *lines = [
        line for line in source.data.removeprefix(codecs.BOM_UTF8).splitlines() if line.strip()
    ] or [b""]
    try:
        header = json.loads(first)
        name, version, plan, seq, head = (
            header[key] for key in ("format", "version", "plan", "seq", "head_hash")
        )
        plan.encode()
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        name = None
    if name != FORMAT:
        message = Text(
            "This is not an audit file as `nenkin export` writes it.",
            "`nenkin export` が出力した監査ファイルではありません。",
        )
        raise source.refusal("not_an_audit_file", message)
    if version != VERSION:
        message = Text(
            "This audit file is from a newer release. Upgrade nenkin-ledger.",
            "より新しい版の監査ファイルです。nenkin-ledger を更新してください。",
        )
        raise source.refusal("newer_ledger", message)
    if not lines or len(lines) != seq:
        message = Text(
            "The file should hold {seq} events, and holds {n}: it was cut or added to.",
            "記録は{seq}件のはずですが、{n}件あります。削除または追加されています。",
            seq=seq,
            n=len(lines),
        )
        raise source.refusal("tail_cut", message)
    # Nothing follows the last line, so it answers to the header's hash.
    hashes = [*(sha256(line).hexdigest() for line in lines[:-1]), str(head)]
    return [
        StoredRow(plan, n, _topic(line), line, digest, n)
        for n, (line, digest) in enumerate(zip(lines, hashes, strict=True), 1)
    ]


def _topic(line: bytes) -> str:
    try:
        return decode(line).topic
    except ValueError:
        return ""


class AuditStore(Store):
    """An audit file, read as if it were a ledger of one plan. It is held in memory and never written."""

    def __init__(self, path: str | Path) -> None:
        super().__init__(Database(path))
        self.path = path

    def is_empty(self) -> bool:
        return False

    @contextmanager
    def reading(self) -> Iterator[Session]:
        from ledger.store.chain import check_history
        from nenkin.storage import documents, submissions, users

        rows, engine = read_audit_file(Source.of(self.path)), create_engine("sqlite://")
        try:
            with engine.begin() as connection:
                tables.metadata.create_all(connection)
                read_models.metadata.create_all(connection)
                documents.metadata.create_all(connection)
                submissions.metadata.create_all(connection)
                users.metadata.create_all(connection)
                connection.execute(insert(tables.events), [row._asdict() for row in rows])
                plan, _ = check_history(rows[0].plan, rows)
                if plan:
                    read_models.write(connection, [read_models.project(plan)])
                yield Session(connection, self.only)
        finally:
            engine.dispose()

    def _require_file(self) -> None:
        message = Text(
            "{path} is an audit file, which is only read. `nenkin restore` copies it into a ledger.",
            "{path}は監査ファイルのため、書き込めません。`nenkin restore` で台帳に復元できます。",
            path=str(self.path),
        )
        raise StorageError("database_read_only", message)

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator[Session]:
        with super().writing() as session:
            yield session

    def migrate(self, workers: Workers) -> tuple[str | None, str]:
        self._require_file()
        return super().migrate(workers)


def restore(store: Store, sources: Sequence[Source | Path]) -> tuple[Restored, ...]:
    """Byte for byte, so every hash stays. All the files or none; each is read once to check and once to write."""
    problems: list[Problem] = []
    for source in sources:
        problems += _checked(source)[1]
    if problems:
        raise Refused(problems)
    results = []
    with store.writing(create=True) as session:
        for source in sources:
            plan, problems = _checked(source)
            if plan is None:
                raise Refused(problems)
            present = session.application.plan(plan.id)
            if any(
                ours.stored != theirs.stored
                for ours, theirs in zip(present.entries, plan.entries, strict=False)
            ):
                message = Text(
                    "The ledger already has another history of plan {plan}. Nothing was restored.",
                    "台帳には、制度{plan}の別の履歴がすでにあります。何も復元していません。",
                    plan=plan.id,
                )
                raise NenkinError("other_history", message)
            added = plan.entries[present.seq :]
            if added:
                session.save([Addition.of(plan, added)])
            results.append(Restored(plan.id, plan.seq, plan.head_hash, len(added)))
    return tuple(results)


def _checked(source: Source | Path) -> tuple[Plan | None, list[Problem]]:
    """A figure that this release calculates differently is for `verify` to report; it does not stop a restore."""
    from ledger.store.chain import check_history

    rows = read_audit_file(source if isinstance(source, Source) else Source.of(source))
    plan, problems = check_history(rows[0].plan, rows)
    return plan, [] if plan else problems
