"""`verify`: whether anything was altered and, given a checkpoint, what has been recorded or restated since."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from hashlib import sha256

from ledger.core.findings import Finding, NotFound, Problem
from ledger.core.text import Text
from ledger.events.entry import decode
from ledger.plan.aggregate import Plan
from ledger.plan.decide import unknown_plan
from ledger.plan.errata import LATEST
from ledger.plan.memoranda.register import kept_documents, unapproved_seqs
from ledger.plan.stamps import is_ahead, minute
from ledger.store.chain import Restatement, check_history
from ledger.store.recorder import StoredRow
from nenkin.files.checkpoints import Checkpoint, Head
from nenkin.services.custody import check_documents
from nenkin.services.growth import Growth, growth
from nenkin.services.hashing import Hashed, unchanged_plans
from nenkin.storage.store import Session
from nenkin.storage.workers import Workers
from projections import read_models

_PLANS_WITH_EVENTS = 20


@dataclass(frozen=True, slots=True)
class Verification:
    """`ok` says that nothing was altered, and no more: `since`, `restatements` and `findings` do not bear on it.

    `checkpointed` of the plans were held against a checkpoint, and `not_replayed` were only hashed.
    `documents` is how many matched their hashes.
    """

    ok: bool
    plans: int
    events: int
    checkpointed: int
    problems: tuple[Problem, ...]
    since: tuple[Growth, ...] = ()
    restatements: tuple[Restatement, ...] = ()
    findings: tuple[Finding, ...] = ()
    documents: int = 0
    not_replayed: int = 0


@dataclass(frozen=True, slots=True)
class _Job:
    now: datetime
    with_events: bool
    plans: list[tuple[str, list[StoredRow], read_models.Rows | None, Head | None]]


@dataclass(slots=True)
class _Found:
    events: int = 0
    problems: list[Problem] = field(default_factory=list)
    since: list[Growth] = field(default_factory=list)
    restatements: list[Restatement] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    kept: dict[str, dict[str, int]] = field(
        default_factory=dict
    )  # by plan and hash, the seq that attached it
    documents: int = 0


def verify(
    session: Session,
    plan: str | None,
    checkpoint: Checkpoint | None,
    workers: Workers,
    now: datetime,
    *,
    grown_only: bool = False,
) -> Verification:
    """With `grown_only`, a plan that is as the checkpoint left it is hashed and not replayed."""
    recorder = session.application.recorder
    heads = {head.plan: head for head in checkpoint.plans} if checkpoint else {}
    ids = _plans_to_check(session, plan, heads)
    hashed: dict[str, Hashed] = {}
    if checkpoint and grown_only:
        sealed_with = LATEST if checkpoint.erratum < LATEST else None
        hashed = unchanged_plans(
            session.connection, {id: heads[id] for id in ids if id in heads}, sealed_with, plan
        )
    replayed = [id for id in ids if id not in hashed]

    def job(batch: Sequence[str]) -> _Job:
        histories = recorder.histories(batch)
        models = read_models.stored(session.connection, batch) if session.models_current else {}
        plans = [(id, histories[id], models.get(id), heads.get(id)) for id in batch]
        return _Job(now, len(ids) <= _PLANS_WITH_EVENTS, plans)

    whole = _Found(sum(each.seq for each in hashed.values()))
    for found in workers.map(_check_plans, job, replayed):
        whole.events += found.events
        whole.problems += found.problems
        whole.since += found.since
        whole.restatements += found.restatements
        whole.findings += found.findings
        _check_custody(session, found.kept, whole)
    unreplayed = list(hashed)
    for start in range(0, len(unreplayed), 500):
        kept = {
            id: kept_documents(map(decode, hashed[id].evidence)) for id in unreplayed[start : start + 500]
        }
        _check_custody(session, {id: {h: e.seq for h, e in kept[id].items()} for id in kept}, whole)
    events = whole.events
    if plan is None and session.only is None and events != (recorder.max_notification_id() or 0):
        message = Text(
            "The log holds {n:,} events but is numbered up to {last:,}: events were removed or moved.",
            "記録は{n:,}件ですが、通し番号は{last:,}まであります。削除または移動された記録があります。",
            n=events,
            last=recorder.max_notification_id() or 0,
        )
        whole.problems.append(Problem("log_has_gaps", message))
    return Verification(
        not whole.problems,
        len(ids),
        events,
        sum(id in heads for id in ids),
        tuple(whole.problems),
        tuple(whole.since),
        tuple(whole.restatements),
        tuple(whole.findings),
        whole.documents,
        len(hashed),
    )


def _plans_to_check(session: Session, plan: str | None, heads: Mapping[str, Head]) -> list[str]:
    ids = sorted(
        filter(session.may_see, {*session.application.recorder.plan_ids(), *session.listed_ids(), *heads})
    )
    if plan is None:
        return ids
    if plan not in ids:
        raise NotFound("unknown_plan", unknown_plan(plan, ids))
    if heads and plan not in heads:
        message = Text(
            "The checkpoint has no plan “{p}”.", "チェックポイントに制度「{p}」がありません。", p=plan
        )
        raise NotFound("not_in_checkpoint", message)
    return [plan]


def _check_custody(session: Session, kept: Mapping[str, Mapping[str, int]], whole: _Found) -> None:
    listed = session.documents.listed(list(kept)) if session.has("documents") else {}
    for id in kept:
        held = listed.get(id, {})
        for found in check_documents(session.documents, id, kept[id], held) if kept[id] or held else ():
            if isinstance(found, Finding):
                whole.findings.append(found)
            else:
                whole.problems.append(found)
                whole.documents -= found.code == "evidence_changed"
        whole.documents += sum(held.get(digest, False) for digest in kept[id])


def _check_plans(job: _Job) -> _Found:
    found = _Found()
    for id, rows, model, head in job.plans:
        place = Text("plan {plan}", "制度{plan}", plan=id)
        plan, problems = check_history(id, rows, found.restatements)
        mismatches = list(_against_checkpoint(place, rows, head)) if head else []
        found.events += len(rows)
        found.problems += (*problems, *mismatches)
        if plan is None:
            continue
        found.problems += _against_read_model(place, plan, model) if model is not None else ()
        found.findings += _remarks(plan, job.now)
        found.kept[id] = {digest: entry.seq for digest, entry in kept_documents(plan.entries).items()}
        if head and not mismatches and plan.seq > head.seq:
            found.since.append(growth(plan, head.seq, with_events=job.with_events))
    return found


def _remarks(plan: Plan, now: datetime) -> Iterator[Finding]:
    corrections = [entry for entry in plan.entries if entry.event.type == "clock_correction"]
    for entry in corrections:
        message = Text(
            "Plan {plan}: the clock was corrected at seq {seq}, so times just before it are too late ({why}).",
            "制度{plan}は連番{seq}で時刻を訂正しています。その直前の記録日時は、実際より後の時刻です（{why}）。",
            plan=plan.id,
            seq=entry.seq,
            why=entry.event.stated()["reason"],
        )
        yield Finding("clock_corrected", "info", message, seq=entry.seq)
    if is_ahead(plan.entries, now):
        uncorrected = plan.entries[corrections[-1].seq - 1 if corrections else 0 :]
        first = next(entry for entry in uncorrected if is_ahead([entry], now))
        message = Text(
            "Plan {plan}: seq {seq} is stamped {day}, which has not come yet. A clock was ahead, or this one is "
            "behind. If this one is right, run `nenkin correct-clock`.",
            "制度{plan}の連番{seq}の記録日時（{day}）は、まだ到来していません。記録時の時計が進んでいたか、"
            "このコンピューターの時計が遅れています。今の時計が正しければ `nenkin correct-clock` を実行してください。",
            plan=plan.id,
            seq=first.seq,
            day=minute(first.origin.recorded_at),
        )
        yield Finding("stamped_in_future", "warning", message, seq=first.seq)
    for exception in plan.timeline.books.exceptions if plan.timeline.books else ():
        message = Text("Plan {plan}: {said}", "制度{plan}: {said}", plan=plan.id, said=exception.message)
        yield replace(exception, message=message)
    if unapproved := unapproved_seqs(plan.entries):
        message = Text(
            "Plan {plan}: events recorded without the approval that it required: {n:,}.",
            "制度{plan}には、必要な承認を受けずに記録されたものが{n:,}件あります。",
            plan=plan.id,
            n=len(unapproved),
        )
        yield Finding("not_approved", "info", message, seq=max(unapproved))


def _against_checkpoint(place: Text, rows: Sequence[StoredRow], head: Head) -> Iterator[Problem]:
    digest = next((sha256(row.state).hexdigest() for row in rows if row.seq == head.seq), None)
    if not rows:
        message = Text(
            "The checkpoint has this plan and the ledger does not: it was removed, or this is another ledger.",
            "チェックポイントにあるこの制度が、帳簿にありません。削除されたか、別の帳簿です。",
        )
        yield Problem("tail_cut", message, place=place)
    elif digest is None:
        message = Text(
            "The checkpoint reaches seq {seq}, which the ledger no longer has: the history was cut.",
            "チェックポイントにある連番{seq}が帳簿にありません。履歴の末尾が削除されています。",
            seq=head.seq,
        )
        yield Problem("tail_cut", message, place=place)
    elif digest != head.head_hash:
        message = Text(
            "Seq {seq} does not have the checkpoint's hash: the history up to it was rewritten.",
            "連番{seq}のハッシュ値がチェックポイントと異なります。そこまでの履歴が書き換えられています。",
            seq=head.seq,
        )
        yield Problem("chain_rewritten", message, place=place)


def _against_read_model(place: Text, plan: Plan, model: read_models.Rows) -> Iterator[Problem]:
    listed = read_models.listed(model, "seq")
    if isinstance(listed, int) and listed > plan.seq:
        message = Text(
            "The plan list was written at seq {listed}, but the history ends at {seq}. Events may have been "
            "removed: compare with a checkpoint or a backup before you rebuild.",
            "制度一覧は連番{listed}の時点のものですが、履歴は{seq}までです。記録が削除されたおそれがあります。"
            "再構築の前に、チェックポイントやバックアップと照合してください。",
            listed=listed,
            seq=plan.seq,
        )
        yield Problem("tail_cut", message, place=place)
    elif not plan.entries:
        if any(model.values()):
            yield _differs(place, ["plans"])
    elif (expected := read_models.project(plan)) != model:
        yield _differs(place, [table for table in expected if expected[table] != model[table]])


def _differs(place: Text, tables: list[str]) -> Problem:
    message = Text(
        "The read model ({tables}) differs from what the events give. `nenkin rebuild` restores it.",
        "集計表（{tables}）が記録からの計算結果と一致しません。`nenkin rebuild` で作り直せます。",
        tables=", ".join(tables),
    )
    return Problem("read_model_differs", message, place=place)
