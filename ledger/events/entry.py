"""An event as recorded, and its stored form: one UTF-8 JSON object, chained by SHA-256."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from hashlib import sha256
from typing import Any

from pydantic_core import from_json, to_json

from ledger.events.fiscal import STORED_TYPES, FiscalEvent
from ledger.rules.law import Used

GENESIS = "0" * 64
SCHEMA_VERSION = 2

# A closed registry: a stored topic is never resolved by importing it, and never renamed.
TOPICS = {f"nenkin.{name}": model for name, model in STORED_TYPES.items()}


def _from_version_1(document: dict[str, Any]) -> dict[str, Any]:
    """Release 1 knew neither approvals nor errata."""
    return document | {"approved_by": None, "erratum": 0}


# By the version that each reads: a function from a stored object to the next version's.
UPCASTERS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {1: _from_version_1}


class NewerFormat(ValueError):
    """The stored event has a topic or version that this release does not know."""


@dataclass(frozen=True, slots=True)
class Origin:
    """Who recorded an event, when, from which file, and who approved it."""

    recorded_at: datetime
    recorded_by: str
    source_name: str | None = None
    source_sha256: str | None = None
    approved_by: str | None = None  # a second administrator; `recorded_at` is then the time of approval


@dataclass(frozen=True, slots=True)
class Entry:
    seq: int
    event: FiscalEvent
    origin: Origin
    batch_end: int  # the last seq that the same file added to this plan
    parameters: Used = field(default_factory=dict)
    figures: Mapping[str, int | bool | str | None] = field(default_factory=dict)
    previous_hash: str = GENESIS
    stored: bytes = b""  # the hash is of these bytes, never of a rebuilt object
    erratum: int = field(default=0, kw_only=True)  # the latest that the sealing release knew

    @property
    def topic(self) -> str:
        return f"nenkin.{self.event.type}"

    @property
    def hash(self) -> str:
        return sha256(self.stored).hexdigest()

    # The two names by which the eventsourcing library knows a domain event.
    @property
    def originator_id(self) -> str:
        return self.event.plan

    @property
    def originator_version(self) -> int:
        return self.seq


def encode(entry: Entry) -> bytes:
    origin = entry.origin
    document = {
        "topic": entry.topic,
        "version": SCHEMA_VERSION,
        "seq": entry.seq,
        "batch_end": entry.batch_end,
        "previous_hash": entry.previous_hash,
        "recorded_at": origin.recorded_at.isoformat(timespec="microseconds"),
        "recorded_by": origin.recorded_by,
        "approved_by": origin.approved_by,
        "source_name": origin.source_name,
        "source_sha256": origin.source_sha256,
        "event": entry.event.stated(),
        "erratum": entry.erratum,
        "parameters": entry.parameters,
        "figures": entry.figures,
    }
    return to_json(document)


@lru_cache(maxsize=256, typed=True)
def _origin(recorded_at: str, *rest: Any) -> Origin:
    """The events of one file share it."""
    return Origin(datetime.fromisoformat(recorded_at), *rest)


def decode(stored: bytes) -> Entry:
    """Raises ValueError for bytes that are no event."""
    try:
        document = from_json(stored)
        if document["topic"] not in TOPICS or document["version"] > SCHEMA_VERSION:
            raise NewerFormat(f"{document['topic']} version {document['version']}")
        for version in range(document["version"], SCHEMA_VERSION):
            document = UPCASTERS[version](document)
        source = document["source_name"], document["source_sha256"]
        return Entry(
            int(document["seq"]),
            TOPICS[document["topic"]].model_validate(document["event"]),
            _origin(document["recorded_at"], document["recorded_by"], *source, document["approved_by"]),
            int(document["batch_end"]),
            dict(document["parameters"]),
            dict(document["figures"]),
            document["previous_hash"],
            stored,
            erratum=int(document["erratum"]),
        )
    except (KeyError, TypeError, RecursionError) as error:
        raise ValueError(f"not an event: {error!r}") from error
