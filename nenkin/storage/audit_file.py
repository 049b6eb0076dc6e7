"""The audit file: one plan's whole chain, a stored event to a line. docs/auditing.md gives the format."""

from __future__ import annotations

import codecs
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from hashlib import sha256
from itertools import islice
from pathlib import Path

from sqlalchemy import create_engine, insert

from ledger.core.findings import NenkinError, Problem, Refused, StorageError, UsageError
from ledger.core.text import Text, verbatim
from ledger.plan.aggregate import Plan
from ledger.plan.memoranda.register import kept_documents
from ledger.store import tables
from ledger.store.database import Database
from ledger.store.recorder import StoredRow
from nenkin.files.source import MEGABYTE, Source
from nenkin.storage.audit_pack import ZIP_MAGIC, Pack, opened_pack
from nenkin.storage.documents import Documents
from nenkin.storage.store import Addition, Session, Store
from nenkin.storage.workers import Workers
from projections import read_models

FORMAT, VERSION = "nenkin-audit", 1

MAX_EVENTS, MAX_EVENT_BYTES = 100_000, 4 * MEGABYTE

_MAGIC = b'{"format":"nenkin-audit"'
_MAX_HEADER_BYTES = 4096
_LINE, _TOPIC = re.compile(rb"\S[^\r\n]*"), re.compile(rb'"topic": ?"([a-z_.]+)"')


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
        if Path(path).suffix in (".jsonl", ".zip", ".ZIP"):
            return Path(path).is_file()  # so that a damaged one is reported as an audit file
        # What may be a database is not opened: closing it would drop every lock that this process has on it.
        if Path(path).stat().st_size % 512 == 0:
            return False
        with Path(path).open("rb") as file:
            return file.read(40).removeprefix(codecs.BOM_UTF8).startswith((_MAGIC, ZIP_MAGIC))
    except (OSError, ValueError):
        return False


def read_audit_file(source: Source) -> list[StoredRow]:
    """Its lines as rows of a log. Line ends and a byte-order mark are no part of any hash.

    Nothing is parsed or kept before its size is known to be bounded.
    """
    found = _LINE.finditer(source.data, 3 if source.data.startswith(codecs.BOM_UTF8) else 0)
    first = next(
        (line[0] for line in islice(found, 1) if line.end() - line.start() <= _MAX_HEADER_BYTES), b""
    )
    try:
        header = json.loads(first)
        name, version, plan, seq, head = (
            header[key] for key in ("format", "version", "plan", "seq", "head_hash")
        )
        plan.encode()
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        name = None
    if name != FORMAT or not (isinstance(version, int) and isinstance(seq, int)):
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
    lines = [line[0] for line in islice(found, MAX_EVENTS + 1)]
    if len(lines) > MAX_EVENTS or max(map(len, lines), default=0) > MAX_EVENT_BYTES:
        message = Text(
            "An audit file holds at most {n:,} events of {mb} MB each. This one is damaged.",
            "監査ファイルに収められる記録は{n:,}件、1件あたり{mb}MBまでです。このファイルは破損しています。",
            n=MAX_EVENTS,
            mb=MAX_EVENT_BYTES // MEGABYTE,
        )
        raise source.refusal("too_large", message)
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
    found = _TOPIC.search(line, 0, 100)
    return found[1].decode() if found else ""


@contextmanager
def _opened(file: Source | Path) -> Iterator[tuple[list[StoredRow], Pack | None]]:
    """An audit file by itself, or the one in an audit pack."""
    if not _is_pack(file):
        yield read_audit_file(file if isinstance(file, Source) else Source.of(file)), None
        return
    with opened_pack(file) as pack:
        yield read_audit_file(pack.audit_file()), pack


def _is_pack(file: Source | Path) -> bool:
    if isinstance(file, Source):
        return file.data.startswith(ZIP_MAGIC)
    with suppress(OSError, ValueError):
        if file.is_file():  # a pipe can be read only once
            with file.open("rb") as opened:
                return opened.read(4) == ZIP_MAGIC or file.suffix.lower() == ".zip"
    return False


class _Carried(Documents):
    """A pack's documents, read as they are asked for. A bare audit file has none, and is not faulted for it."""

    def __init__(self, plan: Plan | None, pack: Pack | None) -> None:
        self._pack, self._named = pack, kept_documents(plan.entries if plan else ())

    def listed(self, plans: Sequence[str]) -> dict[str, dict[str, bool]]:
        pack = self._pack
        held = {digest: bool(pack) for digest in self._named if not pack or pack.has_document(digest)}
        return dict.fromkeys(plans, held)

    def get(self, plan: str, sha256: str) -> bytes | None:
        return self._pack.document(sha256) if self._pack else None


class AuditStore(Store):
    """An audit file or pack, read as if it were a ledger of one plan. It is held in memory and never written."""

    def __init__(self, path: str | Path) -> None:
        super().__init__(Database(path))
        self.path = path

    def pack_problems(self) -> list[Problem]:
        if not _is_pack(Path(self.path)):
            return []
        with opened_pack(Path(self.path)) as pack:
            return list(pack.problems())

    def is_empty(self) -> bool:
        return False

    @contextmanager
    def reading(self) -> Iterator[Session]:
        from ledger.store.chain import check_history
        from nenkin.storage import accounts, documents, submissions

        engine = create_engine("sqlite://")
        try:
            with _opened(Path(self.path)) as (rows, pack), engine.begin() as connection:
                tables.metadata.create_all(connection)
                read_models.metadata.create_all(connection)
                documents.metadata.create_all(connection)
                submissions.metadata.create_all(connection)
                accounts.metadata.create_all(connection)
                connection.execute(insert(tables.events), [row._asdict() for row in rows])
                plan, _ = check_history(rows[0].plan, rows)
                if plan:
                    read_models.write(connection, [read_models.project(plan)])
                session = Session(connection, self.only)
                session.documents = _Carried(plan, pack)
                yield session
        finally:
            engine.dispose()

    def _require_file(self) -> None:
        message = Text(
            "{path} is an audit file, which is only read. `nenkin restore` copies it into a ledger.",
            "{path}は監査ファイルのため、書き込めません。`nenkin restore` で帳簿に復元できます。",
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
        with _opened(source) as (rows, pack):
            problems += _checked(rows, pack)[1]
    if problems:
        raise Refused(problems)
    results = []
    with store.writing(create=True) as session:
        for source in sources:
            with _opened(source) as (rows, pack):
                plan, problems = _checked(rows, pack)
                if plan is None or problems:
                    raise Refused(problems)
                results.append(_copy_in(session, plan, pack))
    return tuple(results)


def _copy_in(session: Session, plan: Plan, pack: Pack | None) -> Restored:
    present = session.application.plan(plan.id)
    if any(ours.stored != theirs.stored for ours, theirs in zip(present.entries, plan.entries, strict=False)):
        message = Text(
            "The ledger already has another history of plan {plan}. Nothing was restored.",
            "帳簿には、制度{plan}の別の履歴がすでにあります。何も復元していません。",
            plan=plan.id,
        )
        raise NenkinError("other_history", message)
    added = plan.entries[present.seq :]
    if added:
        session.save([Addition.of(plan, added)])
    # By the longer history, so that an old pack does not bring back a document that was removed since.
    kept, before = kept_documents((plan if added else present).entries), kept_documents(present.entries)
    for digest in before.keys() - kept.keys():
        session.documents.erase(plan.id, digest)
    carried = kept_documents(plan.entries)
    for digest in kept:
        content = pack.document(digest) if pack and digest in carried else None
        if content is not None or digest not in before:
            session.documents.put(plan.id, digest, content)
    return Restored(plan.id, plan.seq, plan.head_hash, len(added))


def _checked(rows: Sequence[StoredRow], pack: Pack | None) -> tuple[Plan | None, list[Problem]]:
    """A figure that this release calculates differently is for `verify` to report; it does not stop a restore."""
    from ledger.store.chain import check_history

    plan, problems = check_history(rows[0].plan, rows)
    if plan is None or pack is None:
        return plan, [] if plan else problems
    problems = []
    for digest, entry in kept_documents(plan.entries).items():
        if sha256(pack.document(digest) or b"").hexdigest() != digest:
            message = Text(
                "The document of seq {seq} is missing from the pack, or no longer matches its hash.",
                "連番{seq}の証憑が含まれていないか、内容がハッシュ値と一致しません。",
                seq=entry.seq,
            )
            problems.append(Problem("evidence_changed", message, place=verbatim(pack.name)))
    return plan, problems
