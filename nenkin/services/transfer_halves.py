"""Holding the transfers that a file records against their other halves."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from ledger.core.findings import Finding
from ledger.core.text import Text
from ledger.store.application import plan_from
from nenkin.storage.store import Session
from projections.lineage import Transfer, matched, transfers


def unmatched_halves(
    recorded: Mapping[str, Sequence[Transfer]], in_file: Collection[str], session: Session | None
) -> Iterator[Finding]:
    """`recorded` has the transfers, with the file in, of those of its plans that have any."""

    @cache
    def lookup(other: str) -> Sequence[Transfer] | None:
        if other in in_file:
            return recorded.get(other, ())
        rows = session.histories([other]).get(other) if session and session.may_see(other) else None
        return transfers(plan_from(other, rows).timeline) if rows else None

    for plan, own in recorded.items():
        for finding in matched(plan, own, lookup)[1]:
            message = Text("Plan {plan}: {said}", "制度{plan}: {said}", plan=plan, said=finding.message)
            yield replace(finding, message=message)
