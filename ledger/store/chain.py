"""Checking one plan's stored events: the hash chain, and the figures stored with each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from itertools import islice

from ledger.core.findings import Problem
from ledger.core.glossary import TERMS, label
from ledger.core.text import Text
from ledger.events.entry import GENESIS, Entry, decode
from ledger.plan.aggregate import Plan, sealed_books
from ledger.plan.restatements import departures
from ledger.plan.stamps import may_go_back
from ledger.plan.timeline import Timeline, Versions
from ledger.store.recorder import StoredRow

MAX_BROKEN_LINKS = 100  # reported of one plan


@dataclass(frozen=True, slots=True)
class Restatement:
    """A figure that was `sealed` under a rule which the `erratum` has since corrected."""

    plan: str
    seq: int
    figure: str
    sealed: int | bool | str | None
    now: int | bool | str | None
    erratum: int
    article: str
    message: Text


def check_history(
    plan_id: str, rows: Sequence[StoredRow], restatements: list[Restatement] | None = None
) -> tuple[Plan | None, list[Problem]]:
    """The plan without worksheets, unless its chain is broken, and what is wrong. What an erratum explains is not."""
    entries: list[Entry] = []
    problems = list(islice(_check_links(plan_id, rows, entries), MAX_BROKEN_LINKS))
    if problems:
        return None, problems
    versions, timeline, start = Versions(), Timeline(explained=False), 0
    for end, entry in enumerate(entries, 1):
        versions.add(entry)
        if entry.seq == entry.batch_end:
            timeline = timeline.refolded(versions)
            for found in _check_figures(plan_id, timeline, entries[start:end]):
                if isinstance(found, Problem):
                    problems.append(found)
                elif restatements is not None:
                    restatements.append(found)
            start = end
    if start < len(entries):
        message = Text(
            "The history ends here, but its last file went on to seq {end}.",
            "履歴はここで終わっていますが、最後のファイルは連番{end}まで記録していました。",
            end=entries[-1].batch_end,
        )
        return None, [*problems, _at(plan_id, len(entries), "tail_cut", message)]
    return Plan(plan_id, entries, timeline), problems


def _check_links(plan_id: str, rows: Sequence[StoredRow], entries: list[Entry]) -> Iterator[Problem]:
    previous: StoredRow | None = None
    previous_hash = GENESIS
    for row in rows:
        expected = previous.seq + 1 if previous else 1
        digest = sha256(row.state).hexdigest()
        if row.seq != expected:
            yield _at(plan_id, expected, "event_missing", Text("The event is missing.", "記録がありません。"))
        if digest != row.hash:
            message = Text("The event no longer matches its hash.", "記録の内容がハッシュ値と一致しません。")
            yield _at(plan_id, row.seq, "event_changed", message)
        try:
            entry = decode(row.state)
        except ValueError:
            message = Text(
                "The event cannot be read: it is damaged, or from a newer release.",
                "記録を読めません。破損しているか、より新しい版で記録されています。",
            )
            yield _at(plan_id, row.seq, "event_unreadable", message)
        else:
            in_order = previous is None or previous.position < row.position
            if entries and entries[-1].origin.recorded_at > entry.origin.recorded_at:
                in_order = in_order and may_go_back(entry.event)
            if not in_order or (entry.event.plan, entry.seq, entry.topic) != (plan_id, row.seq, row.topic):
                message = Text("The event is not in its recorded place.", "記録の位置が記録時と異なります。")
                yield _at(plan_id, row.seq, "event_moved", message)
            elif entry.previous_hash != previous_hash and row.seq == expected:
                message = Text(
                    "The event does not follow from the one before it: one of the two was changed.",
                    "直前の記録とつながりません。どちらかが改変されています。",
                )
                yield _at(plan_id, row.seq, "chain_broken", message)
            entries.append(entry)
        previous, previous_hash = row, digest


def _check_figures(
    plan_id: str, timeline: Timeline, batch: Sequence[Entry]
) -> Iterator[Problem | Restatement]:
    for entry, books in sealed_books(timeline, batch):
        for name, stored, now, cause in departures(entry, books):
            if cause:
                yield Restatement(
                    plan_id, entry.seq, name, stored, now, cause.number, cause.article, cause.message
                )
            else:
                message = Text(
                    "The {term} was {stored} when recorded, but this release calculates {now}.",
                    "{term}は記録時には{stored}でしたが、この版の計算では{now}です。",
                    term=label(name) if name in TERMS else name,
                    stored=stored,
                    now=now,
                )
                yield _at(plan_id, entry.seq, "figure_changed", message)


def _at(plan: str, seq: int, code: str, message: Text) -> Problem:
    return Problem(
        code, message, place=Text("plan {plan}, seq {seq}", "制度{plan} 連番{seq}", plan=plan, seq=seq)
    )
