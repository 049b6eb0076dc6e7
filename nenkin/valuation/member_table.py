"""One row for each member. Every column of yen adds up to its total, future entrants aside."""

from collections.abc import Iterator

import numpy as np

from ledger.actuarial.arrays import Flags, Ints, blocks, to_yen
from ledger.actuarial.census import STATUSES
from ledger.actuarial.members import Group
from nenkin.valuation.run import Run

MemberCell = int | str | None

_AMOUNTS = (
    "protected_benefit",
    "minimum_funding_before",
    "unrecognised_amount",
    "minimum_funding",
    "winding_up_share",
    "benefit_pv",
    "normal_contribution_pv",
    "actuarial_liability",
    "annual_normal_contribution",
    "ceiling_liability",
)
COLUMNS = ("member_id", "section", "status", "age", "protected_form", *_AMOUNTS)


def member_rows(run: Run) -> Iterator[tuple[MemberCell, ...]]:
    amounts, census = member_amounts(run), run.census.columns
    labelled = [
        ([group.section.name for group in run.groups], census["section"].astype(np.int64)),
        (list(STATUSES), census["status"].astype(np.int64)),
    ]
    as_pension = run.minimum and run.spread(
        (part.as_pension * 1, _has_pension(group) * 1)
        for part, group in zip(run.minimum, run.groups, strict=True)
    )
    for block in blocks(len(run.census.ids), 10_000):
        ids = run.census.ids[block]
        unknown = [None] * len(ids)
        yield from zip(
            ids,
            *([names[code] for code in codes[block].tolist()] for names, codes in labelled),
            census["age"][block].astype(np.int64).tolist(),
            np.where(as_pension[block], "pension", "lump_sum").tolist()
            if isinstance(as_pension, np.ndarray)
            else unknown,
            *(amounts[name][block].tolist() if name in amounts else unknown for name in _AMOUNTS),
            strict=True,
        )


def _has_pension(group: Group) -> Flags:
    """One who has a deferred lump sum as well is listed by the pension."""
    return np.asarray((group.protected.pension > 0) | (group.protected.lump_sum == 0))


def member_amounts(run: Run) -> dict[str, Ints]:
    """In the order of the census. What is unknown is absent."""
    found: dict[str, Ints] = {}
    if run.minimum and run.minimum_by_row:
        before, unrecognised = run.minimum_by_row
        pairs = zip(run.minimum, run.groups, strict=True)
        found["protected_benefit"] = run.spread(
            (m.protected, to_yen(np.where(_has_pension(g), g.protected.pension, g.protected.lump_sum)))
            for m, g in pairs
        )
        found |= {"minimum_funding_before": before, "unrecognised_amount": unrecognised}
        found["minimum_funding"] = before - unrecognised
        if run.sharing and run.sharing.shares is not None:
            found["winding_up_share"] = run.sharing.shares
    if run.ongoing:
        parts = [(part.funding, part.recipients) for part in run.ongoing]
        found["benefit_pv"] = run.spread((f.benefit if f else 0, pensions) for f, pensions in parts)
        found["normal_contribution_pv"] = run.spread((f.income if f else 0, 0) for f, _ in parts)
        found["actuarial_liability"] = found["benefit_pv"] - found["normal_contribution_pv"]
        found["annual_normal_contribution"] = run.spread(
            (f.yearly_contribution if f else 0, 0) for f, _ in parts
        )
    if run.ceiling:
        found["ceiling_liability"] = run.liability_by_row(run.ceiling)
    return found
