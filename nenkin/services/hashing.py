"""Proving plans unchanged since a checkpoint by their hashes alone, in one pass over the log and without decoding it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any

from sqlalchemy import Connection, LargeBinary, Select, cast, func, select

from ledger.events.entry import GENESIS
from ledger.store.tables import events
from nenkin.files.checkpoints import Head

_ROWS_AT_ONCE = 5000
# As `encode` writes them, these keys come before any text of a user's, and well within this many bytes.
_LINK, _FRONT = b'"previous_hash":"', 160


@dataclass(slots=True)
class Hashed:
    """One plan so far. `is_plain` turns false at anything that only a replay can judge or explain."""

    seq: int = 0
    digest: str = GENESIS
    is_plain: bool = True
    evidence: list[bytes] = field(default_factory=list)  # its events that attach or remove a document


def unchanged_plans(
    connection: Connection, heads: Mapping[str, Head], sealed_with: int | None, plan: str | None = None
) -> dict[str, Hashed]:
    """Each event names the hash before it, so a chain that ends in the checkpoint's hash is the checkpoint's chain.

    With `sealed_with`, a plan counts only if all its events were sealed knowing that erratum.
    """
    c, found = events.c, {id: Hashed() for id in heads}
    query = select(c.plan, c.seq, c.topic, cast(c.state, LargeBinary), c.hash).order_by(c.position)
    mark = None if sealed_with is None else b',"erratum":%d,"parameters":' % sealed_with
    fronts: dict[str, bytes] = {}
    parts = [query.where(c.plan == plan)] if plan else _in_parts(connection, query)
    for part in parts:
        for id, seq, topic, state, stored in connection.execute(part).all():
            so_far = found.get(id)
            if so_far is None:
                continue
            front = fronts.get(topic) or fronts.setdefault(topic, f'{{"topic":"{topic}",'.encode())
            link, digest = state.find(_LINK, 0, _FRONT) + 17, sha256(state).hexdigest()
            if (
                digest != stored
                or seq != so_far.seq + 1
                or state[link : link + 64] != so_far.digest.encode()
                or not state.startswith(front)
                or (mark and mark not in state)
            ):
                so_far.is_plain = False
            elif topic in ("nenkin.evidence", "nenkin.evidence_removal"):
                so_far.evidence.append(state)
            so_far.seq, so_far.digest = seq, digest
    return {
        id: each
        for id, each in found.items()
        if each.is_plain and (each.seq, each.digest) == (heads[id].seq, heads[id].head_hash)
    }


def _in_parts(connection: Connection, query: Select[*tuple[Any, ...]]) -> Iterator[Select[*tuple[Any, ...]]]:
    """Each begins at a position that exists, so a gap of any size costs nothing."""
    position = events.c.position
    start = connection.scalar(select(func.min(position)))
    while start is not None:
        end = min(start + _ROWS_AT_ONCE, 2**63 - 1)
        yield query.where(position.between(start, end))
        start = connection.scalar(select(func.min(position)).where(position > end))
