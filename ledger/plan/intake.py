"""Which of a file's events are new to a plan, and what they correct and void."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import choice_label
from ledger.core.text import Text
from ledger.events.entry import Entry, Origin
from ledger.events.fiscal import Appropriation, FiscalEvent, ReserveDrawdown, ReserveTopUp, Void
from ledger.plan.aggregate import Plan
from ledger.plan.timeline import Versions


@dataclass(frozen=True, slots=True)
class Request:
    """An event, and where its file has it: the row, and the cells of its fields if they have addresses."""

    event: FiscalEvent
    place: Text
    cells: dict[str, Text] = field(default_factory=dict)
    implied: bool = False  # an appropriation that the file takes for granted, and a recorded one replaces

    def locate(self, problem: Problem) -> Problem:
        return replace(problem, place=self.cells.get(problem.field or "", self.place))


def identity(event: FiscalEvent) -> str:
    """Equal for two statements of the same event, in whatever unit."""
    stated = event.stated()
    stated.pop("unit", None)
    return json.dumps(stated, sort_keys=True)


class Intake:
    """Numbers the new events of a file, and checks what they correct and void."""

    def __init__(self, plan: Plan, origin: Origin) -> None:
        self.plan, self.origin = plan, origin
        self.versions = Versions(plan.entries)
        self.by_seq = {entry.seq: entry for entry in plan.entries}
        self.by_day: dict[tuple[str, date], list[Entry]] = {}
        for entry in plan.entries:
            self.by_day.setdefault((entry.event.type, entry.event.date), []).append(entry)
        self.added: list[Entry] = []
        self.requests: dict[int, Request] = {}
        self.repeated: list[int] = []
        self.notices: list[Finding] = []
        self.problems: list[Problem] = []

    def take(self, request: Request) -> None:
        event = request.event
        same_day = self.by_day.setdefault((event.type, event.date), [])
        twin = next((e for e in same_day if identity(e.event) == identity(event)), None)
        if twin is not None:
            self._skip(request, twin)
            return
        if request.implied and self._has_appropriation(event.date):
            return
        problems = [*self._check_target(event), *self._check_id(event)]
        if problems:
            self.problems += map(request.locate, problems)
            return
        entry = Entry(self.plan.seq + len(self.added) + 1, event, self.origin, 0)
        self._note_lookalike(request, entry, same_day)
        same_day.append(entry)
        self.added.append(entry)
        self.by_seq[entry.seq], self.requests[entry.seq] = entry, request
        self.versions.add(entry)

    def _has_appropriation(self, year_start: date) -> bool:
        events = (entry.event for entry in self.versions.in_force.values())
        return any(isinstance(e, Appropriation) and -1 <= (e.date - year_start).days < 364 for e in events)

    def _skip(self, request: Request, twin: Entry) -> None:
        self.repeated.append(twin.seq)
        if not twin.stored:
            message = Text(
                "{place} repeats {first} and is recorded once. If both happened, give each its own `id`.",
                "{place}は{first}と同じ内容のため、1件として記録します。別々の取引なら識別子（id）を付けてください。",
                place=request.place,
                first=self.requests[twin.seq].place,
            )
            self.notices.append(Finding("repeated_in_file", "warning", message, seq=twin.seq))
        elif twin.seq in self.versions.ended_by and self.versions.latest_version(twin.seq) is None:
            message = Text(
                "{place} was recorded as seq {seq} and then voided. To record it anew, give it an `id`.",
                "{place}は連番{seq}として記録された後、取り消されています。記録し直すには識別子（id）を付けます。",
                place=request.place,
                seq=twin.seq,
            )
            self.notices.append(Finding("repeats_voided_event", "info", message, seq=twin.seq))

    def _note_lookalike(self, request: Request, entry: Entry, same_day: list[Entry]) -> None:
        """A reworded reason makes a new event, and these two kinds would then count twice."""
        event = entry.event
        if not isinstance(event, ReserveDrawdown | ReserveTopUp) or event.id or event.corrects:
            return
        for other in same_day:
            if other.seq not in self.versions.ended_by and other.event.numbers()["amount"] == event.amount:
                message = Text(
                    "{place} has the date and amount of seq {seq}, and both count. Void one if they are the same.",
                    "{place}は連番{seq}と日付・金額が同じで、両方とも計上されます。重複なら一方を取り消してください。",
                    place=request.place,
                    seq=other.seq,
                )
                self.notices.append(Finding("possible_duplicate", "warning", message, seq=entry.seq))

    def _check_target(self, event: FiscalEvent) -> Iterator[Problem]:
        if isinstance(event, Void) and event.corrects is not None:
            message = Text("A void (取消) cannot correct anything.", "取消には訂正対象を指定できません。")
            yield Problem("bad_target", message, field="corrects")
            return
        if (event.corrects is None) != (event.correction_reason is None):
            message = Text(
                "A correction needs both `corrects` and `correction_reason`.",
                "訂正には、訂正対象（corrects）と訂正理由（correction_reason）の両方が必要です。",
            )
            yield Problem(
                "missing_field", message, field="correction_reason" if event.corrects else "corrects"
            )
        name, seq = ("voids", event.voids) if isinstance(event, Void) else ("corrects", event.corrects)
        objection = None if seq is None else self._objection_to_target(event, seq)
        if objection:
            yield Problem("bad_target", objection, field=name)

    def _objection_to_target(self, event: FiscalEvent, seq: int) -> Text | None:
        target, latest = self.by_seq.get(seq), self.versions.latest_version(seq)
        if target is None:
            return Text("The plan has no event with seq {seq}.", "連番{seq}の記録はありません。", seq=seq)
        if latest is None:
            return Text(
                "Seq {seq} is a void (取消) or was voided. To bring an event back, record it anew with an `id`.",
                "連番{seq}は取消、または取消済みの記録です。元に戻すには、識別子（id）を付けて記録し直します。",
                seq=seq,
            )
        if latest.seq != seq:
            return Text(
                "Seq {seq} has been corrected. Name the version now in force, seq {latest}.",
                "連番{seq}は訂正済みです。現在有効な連番{latest}を指定してください。",
                seq=seq,
                latest=latest.seq,
            )
        if not isinstance(event, Void) and target.event.type != event.type:
            return Text(
                "Seq {seq} is of another type: {type}. Check the seq, or void it and record a new event.",
                "連番{seq}は種別が異なります（{type}）。連番を確認するか、取り消して新しく記録してください。",
                seq=seq,
                type=choice_label("type", target.event.type),
            )
        return None

    def _check_id(self, event: FiscalEvent) -> Iterator[Problem]:
        if event.id is None or isinstance(event, Void):
            return
        for other in self.versions.in_force.values():
            rival = other.event
            if (rival.id, rival.type, rival.date) == (
                event.id,
                event.type,
                event.date,
            ) and other.seq != event.corrects:
                message = Text(
                    "Seq {seq} has this id, type and date, with other contents. Use `corrects: {seq}`.",
                    "連番{seq}は識別子・種別・日付が同じで内容が異なります。訂正対象（corrects）に{seq}を指定します。",
                    seq=other.seq,
                )
                yield Problem("id_in_use", message, field="id")
