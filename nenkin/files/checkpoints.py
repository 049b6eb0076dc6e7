"""The checkpoint: each plan's last seq and hash, kept by the auditor outside the ledger."""

from dataclasses import dataclass
from datetime import datetime

from ledger.core.text import Text
from nenkin.files.source import MEGABYTE, Source, too_large

_MAX_BYTES = 64 * MEGABYTE  # about 400,000 plans


@dataclass(frozen=True, slots=True)
class Head:
    plan: str
    seq: int
    head_hash: str


@dataclass(frozen=True, slots=True)
class Checkpoint:
    """`erratum` is the latest that the release which took it knew."""

    created_at: datetime
    plans: tuple[Head, ...]
    erratum: int = 0


def parse_checkpoint(source: Source) -> Checkpoint:
    from pydantic import TypeAdapter, ValidationError

    if len(source.data) > _MAX_BYTES:
        raise too_large(source.name, _MAX_BYTES)
    try:
        checkpoint = TypeAdapter(Checkpoint).validate_json(source.text())
    except ValidationError:
        checkpoint = None
    if checkpoint is None or not checkpoint.plans or any(head.seq < 1 for head in checkpoint.plans):
        message = Text(
            "This is not a checkpoint as `nenkin checkpoint` writes it, or it lists no plan.",
            "`nenkin checkpoint` が出力したチェックポイントではないか、制度が1つも含まれていません。",
        )
        raise source.refusal("not_a_checkpoint", message)
    return checkpoint
