"""Documents kept as evidence: the events that attach and remove one, and getting one back."""

from dataclasses import dataclass
from datetime import date
from hashlib import sha256

from ledger.core.findings import NotFound, StorageError
from ledger.core.text import Text
from ledger.events.entry import Entry
from ledger.events.fiscal import FiscalEvent
from ledger.events.memoranda import Evidence, EvidenceRemoval
from ledger.plan.aggregate import Plan
from ledger.plan.memoranda.register import in_force, removal_of
from nenkin.files.source import MEGABYTE, Source
from nenkin.services.appending import distinct
from nenkin.storage.store import Session
from projections.log import log

MAX_DOCUMENT_BYTES = 25 * MEGABYTE
MAX_DOCUMENTS = 5000  # attachments in one plan

DOCUMENT_TOO_LARGE = Text(
    "A document is at most {n} MB. Split it, or scan it at a lower resolution.",
    "証憑は1ファイル{n}MBまでです。分割するか、解像度を下げて保存し直してください。",
    n=MAX_DOCUMENT_BYTES // MEGABYTE,
)


@dataclass(frozen=True, slots=True)
class Document:
    """Its content has been held against its hash."""

    file_name: str
    sha256: str
    content: bytes


def require_keepable(source: Source) -> None:
    if not source.data:
        raise source.refusal("empty_file", Text("The file is empty.", "ファイルが空です。"))
    if len(source.data) > MAX_DOCUMENT_BYTES:
        raise source.refusal("too_large", DOCUMENT_TOO_LARGE)


def attachment(
    plan: Plan, seq: int, source: Source, today: date, title: str | None = None, issuer: str | None = None
) -> FiscalEvent:
    """If the event has this document already, under this title, the result is that attachment again."""
    log(plan).event(seq)
    digest, attached = source.sha256, in_force(plan.versions, Evidence)
    for entry, event in attached:
        is_same = (event.supports, event.sha256) == (seq, digest)
        if (
            is_same
            and title in (None, event.title)
            and issuer in (None, event.issuer)
            and not removal_of(plan, entry)
        ):
            return event
    if len(attached) >= MAX_DOCUMENTS:
        message = Text(
            "A plan has at most {n:,} documents.", "証憑は1制度につき{n:,}件までです。", n=MAX_DOCUMENTS
        )
        raise source.refusal("too_large", message)
    event = Evidence(
        plan=plan.id,
        date=today,
        supports=seq,
        sha256=digest,
        file_name=plain_name(source.name),
        size=len(source.data),
        title=title,
        issuer=issuer,
    )
    return distinct(plan, event)


def removal(plan: Plan, seq: int, reason: str, today: date) -> FiscalEvent:
    entry, event = _evidence(plan, seq)
    if earlier := removal_of(plan, entry):
        return earlier.event
    return distinct(
        plan, EvidenceRemoval(plan=plan.id, date=today, removes=seq, sha256=event.sha256, reason=reason)
    )


def document(session: Session, plan: Plan, seq: int) -> Document:
    entry, event = _evidence(plan, seq)
    if removed := removal_of(plan, entry):
        message = Text(
            "The document of seq {seq} was removed by seq {by}. Only its hash remains.",
            "連番{seq}の証憑は、連番{by}で削除されています。残っているのはハッシュ値だけです。",
            seq=seq,
            by=removed.seq,
        )
        raise NotFound("evidence_removed", message)
    content = session.documents.get(plan.id, event.sha256)
    if content is None:
        message = Text(
            "The document of seq {seq} is not here. An audit file holds no documents; an audit pack does.",
            "連番{seq}の証憑のファイルがありません。証憑は監査ファイルには含まれず、監査資料一式に含まれます。",
            seq=seq,
        )
        raise NotFound("evidence_absent", message)
    return checked(event, content)


def checked(event: Evidence, content: bytes) -> Document:
    if sha256(content).hexdigest() != event.sha256:
        message = Text(
            "The document {name} no longer matches its hash, so it is not handed out. Attach the original again.",
            "証憑「{name}」は、内容がハッシュ値と一致しないため取り出せません。原本を添付し直してください。",
            name=event.file_name,
        )
        raise StorageError("evidence_changed", message)
    return Document(event.file_name, event.sha256, content)


def plain_name(name: str) -> str:
    """Without its folder, and without what cannot be printed."""
    last = name.replace("\\", "/").rpartition("/")[2]
    return "".join(c for c in last if c.isprintable() or c == "\u3000").strip()[-200:] or "document"


def _evidence(plan: Plan, seq: int) -> tuple[Entry, Evidence]:
    entry = plan.entries[log(plan).event(seq).seq - 1]
    if not isinstance(entry.event, Evidence):
        own = [str(each.seq) for each, event in in_force(plan.versions, Evidence) if event.supports == seq]
        message = Text(
            "Seq {seq} is not a document. Each has a seq of its own; attached to this event: {own}.",
            "連番{seq}は証憑ではありません。証憑にはそれぞれの連番があります（この記録の証憑: {own}）。",
            seq=seq,
            own=", ".join(own) or Text("none", "なし"),
        )
        raise NotFound("not_evidence", message)
    return entry, entry.event
