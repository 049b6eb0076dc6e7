"""Writing an audit pack: all that an auditor takes away about one plan and one year, in one zip."""

import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from hashlib import sha256
from typing import IO

from ledger.core.findings import Problem, Refused
from ledger.core.text import Language, Text, fiscal_year_name
from ledger.plan.errata import LATEST
from ledger.plan.memoranda.register import kept_documents
from ledger.plan.years import closed_years
from nenkin.exports.formats import exported
from nenkin.files.checkpoints import Checkpoint, Head
from nenkin.services.verification import Verification, verify
from nenkin.storage.audit_file import write_audit_file
from nenkin.storage.audit_pack import AUDIT_FILE, EVIDENCE, SUMS, portable_name
from nenkin.storage.store import Session
from nenkin.storage.workers import Workers
from nenkin.views.assurance import assurance_tables
from nenkin.views.dossier import Chapter
from nenkin.views.html import STATIC, environment
from nenkin.views.serialise import json_pieces
from nenkin.views.tables import Table
from nenkin.views.verification import verification_tables
from projections.assurance import assurance
from projections.viewpoint import Report, Viewpoint, viewpoint

# These fault the ledger's calculations or lists, not what the pack would hold.
_NO_OBSTACLE = ("figure_changed", "read_model_differs")


@dataclass(frozen=True, slots=True)
class AuditPack:
    plan: str
    fiscal_year: int
    seq: int
    head_hash: str
    files: tuple[str, ...]


def write_pack(
    out: IO[bytes],
    session: Session,
    plan_id: str,
    fy: int | date | None,
    earlier: Checkpoint | None,
    now: datetime,
    language: Language,
) -> AuditPack:
    """All from one reading of the ledger. One document is in memory at a time."""
    plan = session.existing_plan(plan_id)
    view = viewpoint(plan, fy if fy is not None else max(closed_years(plan.timeline), default=0))
    year, verified = view.books.fiscal_year, verify(session, plan.id, earlier, Workers(), now)
    _require_whole(verified)
    today = Checkpoint(now, (Head(plan.id, plan.seq, plan.head_hash),), LATEST)
    # A checkpoint of the whole ledger names plans that are none of this auditor's business.
    earlier = earlier and replace(
        earlier, plans=tuple(head for head in earlier.plans if head.plan == plan.id)
    )
    sums: dict[str, str] = {}
    with zipfile.ZipFile(out, "w") as archive:

        def put(name: str, data: bytes) -> None:
            info = zipfile.ZipInfo(name, max(now.astimezone().timetuple()[:6], (1980, 1, 1, 0, 0, 0)))
            info.external_attr = 0o644 << 16
            archive.writestr(info, data, zipfile.ZIP_DEFLATED, 1)
            sums[name] = sha256(data).hexdigest()

        for name, data in _reports(view, year, verified, (today, earlier), language):
            put(name, data)
        for digest, entry in kept_documents(plan.entries).items():
            put(
                EVIDENCE + portable_name(entry.seq, entry.event.stated()["file_name"]),
                session.documents.get(plan.id, digest) or b"",
            )
        put(SUMS, "".join(f"{digest}  {name}\n" for name, digest in sums.items()).encode())
    return AuditPack(plan.id, year, plan.seq, plan.head_hash, tuple(sums))


def _require_whole(verified: Verification) -> None:
    problems = [problem for problem in verified.problems if problem.code not in _NO_OBSTACLE]
    problems += (Problem(f.code, f.message) for f in verified.findings if f.code == "evidence_absent")
    if problems:
        raise Refused(problems)


def _reports(
    view: Viewpoint,
    year: int,
    verified: Verification,
    checkpoints: tuple[Checkpoint, Checkpoint | None],
    language: Language,
) -> Iterator[tuple[str, bytes]]:
    def as_json(result: object) -> bytes:
        return "".join(json_pieces(result, language)).encode()

    today, earlier = checkpoints
    yield "index.html", _index(view, year, verified, earlier, language)
    yield AUDIT_FILE, write_audit_file(view.plan)
    yield "report.html", exported(view, "html", language)
    yield "workbook.xlsx", exported(view, "xlsx", language)
    yield "checkpoint.json", as_json(today)
    if earlier:
        yield "earlier-checkpoint.json", as_json(earlier)
        yield "changes.json", as_json({"since": verified.since, "restatements": verified.restatements})


def _index(
    view: Viewpoint, year: int, verified: Verification, earlier: Checkpoint | None, language: Language
) -> bytes:
    listed = [
        row for row in _CONTENTS if earlier or row[0] not in ("earlier-checkpoint.json", "changes.json")
    ]
    contents = Table(None, (Text("File", "ファイル"), Text("Contents", "内容")), [*listed], [_HOW_TO_CHECK])
    chapters: Iterable[Chapter] = (
        Chapter(
            "summary", Text("When this pack was made", "作成時の改ざん確認"), verification_tables(verified)
        ),
        Chapter(
            "summary",
            Text("Sign-offs and evidence", "決算の確認と証憑"),
            assurance_tables(assurance(view.plan)),
        ),
        Chapter("summary", Text("What is in it", "収録ファイル"), [contents]),
    )
    kind = Text("Audit pack, {year}", "監査資料一式（{year}）", year=fiscal_year_name(year))
    style = (STATIC / "document.css").read_text(encoding="utf-8")
    template = environment(language).get_template("pack.html")
    return template.render(report=Report(*view.stamp()), kind=kind, chapters=chapters, style=style).encode()


_CONTENTS = (
    ("report.html", Text("The report on the year, as now known", "この年度の報告書（現在の記録による）")),
    ("workbook.xlsx", Text("The same, with live formulas", "同じ内容のExcelブック（計算式付き）")),
    (AUDIT_FILE, Text("The audit file: every event of every year", "監査ファイル（全年度のすべての記録）")),
    (
        EVIDENCE,
        Text(
            "The documents, each named by the seq that attached it",
            "証憑（ファイル名の先頭は、添付したときの連番）",
        ),
    ),
    (
        "checkpoint.json",
        Text("The checkpoint to keep for the next audit", "次回の監査まで保管するチェックポイント"),
    ),
    (
        "earlier-checkpoint.json",
        Text("The checkpoint that this was compared with", "今回照合したチェックポイント"),
    ),
    (
        "changes.json",
        Text("What was recorded and restated since, as above", "それ以降の記録と訂正（上と同じ内容）"),
    ),
    (SUMS, Text("The hash of each file", "各ファイルのハッシュ値")),
)
_HOW_TO_CHECK = Text(
    "To check it yourself, run `nenkin verify` on the zip, or `sha256sum -c SHA256SUMS` in the unpacked folder.",
    "お手元で確かめるには、zipファイルに対して `nenkin verify` を、"
    "または展開したフォルダーで `sha256sum -c SHA256SUMS` を実行します。",
)
