"""Proving plans unchanged since a checkpoint by their hashes alone, in one pass over the log and without decoding it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any

from sqlalchemy import Connection, LargeBinary, Select, cast, func, select
from sqlalchemy.exc import DBAPIError

from ledger.events.entry import GENESIS, TOPICS
from ledger.store.tables import events
from nenkin.files.checkpoints import Head

_ROWS_AT_ONCE = 5000
_FRONTS = {topic: f'{{"topic":"{topic}",' for topic in TOPICS}
_OF_DOCUMENTS = frozenset(("nenkin.evidence", "nenkin.evidence_removal"))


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
    for part in [query.where(c.plan == plan)] if plan else _in_parts(connection, query):
        result = connection.execute(part, execution_options={"binary": True})
        try:
            # The driver's own rows, because wrapping each costs as much as hashing it.
            _follow(result.cursor.fetchall(), found, mark)
        except connection.dialect.loaded_dbapi.Error as error:
            raise DBAPIError(None, None, error) from None
        finally:
            result.close()
    return {
        id: each
        for id, each in found.items()
        if each.is_plain and (each.seq, each.digest) == (heads[id].seq, heads[id].head_hash)
    }


def _follow(rows: Any, found: Mapping[str, Hashed], mark: bytes | None) -> None:
    for id, seq, topic, state, stored in rows:
        so_far = found.get(id)
        if so_far is None:
            continue
        digest = sha256(state).hexdigest()
        # As `encode` writes them, these keys come first, and before any text of a user's.
        front, _, rest = state[:200].decode("latin-1").partition('"previous_hash":"')
        if (
            digest != stored
            or seq != so_far.seq + 1
            or rest[:64] != so_far.digest
            or not front.startswith(_FRONTS.get(topic, "?"))
            or (mark and mark not in state)
        ):
            so_far.is_plain = False
        elif topic in _OF_DOCUMENTS:
            so_far.evidence.append(state)
        so_far.seq, so_far.digest = seq, digest


def _in_parts(connection: Connection, query: Select[*tuple[Any, ...]]) -> Iterator[Select[*tuple[Any, ...]]]:
    """Each begins at a position that exists, so a gap of any size costs nothing."""
    position = events.c.position
    start = connection.scalar(select(func.min(position)))
    while start is not None:
        end = min(start + _ROWS_AT_ONCE, 2**63 - 1)
        yield query.where(position.between(start, end))
        start = connection.scalar(select(func.min(position)).where(position > end))
