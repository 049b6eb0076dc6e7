"""`verify`: the chains, the stored figures, the read models and, if given, a checkpoint."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256

from ledger.core.findings import NotFound, Problem
from ledger.core.text import Text
from ledger.plan.decide import unknown_plan
from ledger.store.chain import check_history
from ledger.store.recorder import StoredRow
from nenkin.files.checkpoints import Checkpoint, Head
from nenkin.storage.store import Session
from nenkin.storage.workers import Workers
from projections import read_models

_Evidence = tuple[str, list[StoredRow], read_models.Rows, Head | None]


@dataclass(frozen=True, slots=True)
class Verification:
    """`checkpointed` is how many of the plans were also held against a checkpoint."""

    ok: bool
    plans: int
    events: int
    checkpointed: int
    problems: tuple[Problem, ...]


def verify(
    session: Session, plan: str | None, checkpoint: Checkpoint | None, workers: Workers
) -> Verification:
    recorder = session.application.recorder
    heads = {head.plan: head for head in checkpoint.plans} if checkpoint else {}
    ids = sorted(filter(session.may_see, {*recorder.plan_ids(), *session.listed_ids(), *heads}))
    if plan is not None:
        if plan not in ids:
            raise NotFound("unknown_plan", unknown_plan(plan, ids))
        if checkpoint and plan not in heads:
            message = Text(
                "The checkpoint has no plan “{p}”.", "チェックポイントに制度「{p}」がありません。", p=plan
            )
            raise NotFound("not_in_checkpoint", message)
        ids = [plan]

    def evidence(batch: Sequence[str]) -> list[_Evidence]:
        histories, models = recorder.histories(batch), read_models.stored(session.connection, batch)
        return [(id, histories[id], models[id], heads.get(id)) for id in batch]

    problems: list[Problem] = []
    events = 0
    for count, found in workers.map(_check_plans, evidence, ids):
        events += count
        problems += found
    if plan is None and session.only is None and events != (recorder.max_notification_id() or 0):
        message = Text(
            "The log holds {n:,} events but is numbered up to {last:,}: events were removed or moved.",
            "記録は{n:,}件ですが、通し番号は{last:,}まであります。削除または移動された記録があります。",
            n=events,
            last=recorder.max_notification_id() or 0,
        )
        problems.append(Problem("log_has_gaps", message))
    return Verification(not problems, len(ids), events, sum(id in heads for id in ids), tuple(problems))


def _check_plans(batch: list[_Evidence]) -> tuple[int, list[Problem]]:
    return sum(len(each[1]) for each in batch), [problem for each in batch for problem in _check_plan(*each)]


def _check_plan(
    id: str, rows: Sequence[StoredRow], model: read_models.Rows, head: Head | None
) -> Iterator[Problem]:
    place = Text("plan {plan}", "制度{plan}", plan=id)
    plan, problems = check_history(id, rows)
    yield from problems
    if head:
        digest = next((sha256(row.state).hexdigest() for row in rows if row.seq == head.seq), None)
        if not rows:
            message = Text(
                "The checkpoint has this plan and the ledger does not: it was removed, or this is another ledger.",
                "チェックポイントにあるこの制度が、台帳にありません。削除されたか、別の台帳です。",
            )
            yield Problem("tail_cut", message, place=place)
        elif digest is None:
            message = Text(
                "The checkpoint reaches seq {seq}, which the ledger no longer has: the history was cut.",
                "チェックポイントにある連番{seq}が台帳にありません。履歴の末尾が削除されています。",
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
    if plan is None:
        return
    listed = model["plans"][0]["seq"] if model["plans"] else 0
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
