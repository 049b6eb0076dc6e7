"""Which of a file's events are new to a plan, and what they correct and void."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import TERMS, Kind, choice_label, field_label, spoken
from ledger.core.text import Text, joined, verbatim
from ledger.events.entry import Entry, Origin
from ledger.events.fiscal import (
    Appropriation,
    Closing,
    FiscalEvent,
    Opening,
    ReserveDrawdown,
    ReserveTopUp,
    Void,
)
from ledger.plan.aggregate import Plan
from ledger.plan.timeline import Versions
from ledger.rules.calendar import DAY


@dataclass(frozen=True, slots=True)
class Request:
    """An event, and where its file has it: the row, and the cells of its fields if they have addresses."""

    event: FiscalEvent
    place: Text
    cells: dict[str, Text] = field(default_factory=dict)
    implied: bool = False  # an appropriation that the file takes for granted, and a recorded one replaces
    formerly: FiscalEvent | None = None  # what release 1 made of the same words, where it misread them
    remarks: Mapping[str, Text] = field(default_factory=dict)  # to add to a refusal, by its code

    def locate(self, problem: Problem) -> Problem:
        said = problem.message
        if problem.code in self.remarks:
            said = joined([said, self.remarks[problem.code]], " ", "")
        return replace(problem, message=said, place=self.cells.get(problem.field or "", self.place))


# What a trip through Shift_JIS (cp932) makes of the characters that it has two ways of writing.
_SAVED_AGAIN = str.maketrans("〜−‖¢£¬—¥‾", "～－∥￠￡￢―\\~")
_MOST_DIFFERENCES = 10


def identity(event: FiscalEvent) -> str:
    """Equal for two statements of the same event, in whatever unit and through whatever encoding."""
    return json.dumps(dict(_values(event.stated())), sort_keys=True)


def _values(stated: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in stated.items():
        if isinstance(value, dict):
            yield from _values(value, f"{prefix}{name}.") if value else [(prefix + name, "")]
        elif isinstance(value, list):
            yield from _values({str(n): item for n, item in enumerate(value, 1)}, f"{prefix}{name}.")
        elif name == "id":
            yield name, value.translate(_SAVED_AGAIN)
        elif isinstance(value, str) and not value.isascii():
            folded = unicodedata.normalize("NFKC", value.translate(_SAVED_AGAIN))
            yield from [(prefix + name, folded)] if name != "unit" else ()
        else:
            yield prefix + name, value


def differences(recorded: FiscalEvent, stated: FiscalEvent) -> Text:
    """The fields in which two versions of an event differ."""
    old, new = dict(_values(recorded.stated())), dict(_values(stated.stated()))

    def change(path: str) -> Text:
        name = next(part for part in reversed(path.split(".")) if not part.isdecimal())
        return Text(
            "{field}: {old} recorded, {new} here",
            "{field}は記録済みが{old}、今回が{new}",
            field=field_label(name),
            old=_shown(name, old.get(path)),
            new=_shown(name, new.get(path)),
        )

    paths = [path for path in old | new if old.get(path) != new.get(path)]
    listed = [*map(change, paths[:_MOST_DIFFERENCES]), *[verbatim("…")] * (len(paths) > _MOST_DIFFERENCES)]
    return Text("What differs: {all}.", "相違点: {all}。", all=joined(listed, "; ", "／"))


def _shown(name: str, value: int | str | None) -> Text:
    if value is None:
        return Text("nothing", "空欄")
    if isinstance(value, str) and TERMS[name].kind is not Kind.CHOICE:
        return Text("“{words}”", "「{words}」", words=value[:80])
    return spoken(name, value)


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
        # Filled only for the days that have a second event of a type.
        self._by_identity: dict[str, Entry] = {}
        self._by_key: dict[tuple[str, date, object], list[Entry]] = {}  # by id, or else by amount
        self._indexed: dict[tuple[str, date], int] = {}

    def take(self, request: Request) -> None:
        event = request.event
        same_day = self.by_day.setdefault((event.type, event.date), [])
        if same_day:
            self._index(event, same_day)
            if twin := self._by_identity.get(identity(event)):
                self._skip(request, twin)
                return
            if request.formerly and (twin := self._by_identity.get(identity(request.formerly))):
                self._skip_misread(request, twin)
                return
        if request.implied and self._has_appropriation(event.date):
            return
        problems = [*self._check_target(event), *self._check_id(event)]
        if problems:
            self.problems += map(request.locate, problems)
            return
        entry = Entry(self.plan.seq + len(self.added) + 1, event, self.origin, 0)
        self._note_lookalike(request, entry)
        if isinstance(event, Closing | Opening) and same_day:
            rival = self.versions.latest_version(same_day[-1].seq) or same_day[-1]
            said = differences(rival.event, event)
            request = replace(request, remarks={"year_already_closed": said, "second_opening": said})
        same_day.append(entry)
        self.added.append(entry)
        self.by_seq[entry.seq], self.requests[entry.seq] = entry, request
        self.versions.add(entry)

    def _index(self, event: FiscalEvent, same_day: list[Entry]) -> None:
        day = event.type, event.date
        for entry in same_day[self._indexed.get(day, 0) :]:
            self._by_identity.setdefault(identity(entry.event), entry)
            for key in (entry.event.id, getattr(entry.event, "amount", None)):
                if key is not None:
                    self._by_key.setdefault((*day, key), []).append(entry)
        self._indexed[day] = len(same_day)

    def _in_force(self, event: FiscalEvent, key: object) -> Iterator[Entry]:
        """Those of this event's type and date that have this id or amount, the latest first."""
        entries = self._by_key.get((event.type, event.date, key), [])
        return (entry for entry in reversed(entries) if entry.seq not in self.versions.ended_by)

    def _skip_misread(self, request: Request, twin: Entry) -> None:
        self._skip(request, twin)
        if twin.seq not in self.versions.ended_by:
            message = Text(
                "{place} is seq {seq}, which was recorded when 未償却過去勤務債務残高 was not yet used as the "
                "特別掛金収入現価. It needs correcting: record it again with `corrects: {seq}` and a reason.",
                "{place}は連番{seq}として記録済みですが、当時は未償却過去勤務債務残高を特別掛金収入現価として"
                "使っていませんでした。訂正が必要です。訂正対象に{seq}と訂正理由を入れて、記録し直してください。",
                place=request.place,
                seq=twin.seq,
            )
            self.notices.append(Finding("needs_correcting", "warning", message, seq=twin.seq))

    def _has_appropriation(self, year_start: date) -> bool:
        """One that is dated before the next closing, however long that year is."""
        events = [entry.event for entry in self.versions.in_force.values()]
        ends = (e.date for e in events if isinstance(e, Closing) and e.date >= year_start)
        end = min(ends, default=date.max)
        return any(isinstance(e, Appropriation) and year_start - DAY <= e.date < end for e in events)

    def _skip(self, request: Request, twin: Entry) -> None:
        self.repeated.append(twin.seq)
        if not twin.stored:
            message = Text(
                "{place} repeats {first} and is recorded once. If both happened, give each its own `id`.",
                "{place}は{first}と同じ内容のため、1件として記録します。別々の記録なら識別子を付けてください。",
                place=request.place,
                first=self.requests[twin.seq].place,
            )
            self.notices.append(Finding("repeated_in_file", "warning", message, seq=twin.seq))
        elif twin.seq in self.versions.ended_by and self.versions.latest_version(twin.seq) is None:
            message = Text(
                "{place} was recorded as seq {seq} and then voided. To record it anew, give it an `id`.",
                "{place}は連番{seq}として記録された後、取り消されています。記録し直すには識別子を付けます。",
                place=request.place,
                seq=twin.seq,
            )
            self.notices.append(Finding("repeats_voided_event", "info", message, seq=twin.seq))

    def _note_lookalike(self, request: Request, entry: Entry) -> None:
        """A reworded reason makes a new event, and these two kinds would then count twice."""
        event = entry.event
        if not isinstance(event, ReserveDrawdown | ReserveTopUp) or event.id or event.corrects:
            return
        if other := next(self._in_force(event, event.amount), None):
            message = Text(
                "{place} has the date and amount of seq {seq}, and both count. Void one if they are the same. {how}",
                "{place}は連番{seq}と日付・金額が同じで、両方とも計上されます。重複なら一方を取り消してください。{how}",
                place=request.place,
                seq=other.seq,
                how=differences(other.event, event),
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
                "訂正には、訂正対象と訂正理由の両方が必要です。",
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
                "連番{seq}は取消、または取消済みの記録です。元に戻すには、識別子を付けて記録し直します。",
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
        for other in self._in_force(event, event.id):
            if other.seq != event.corrects:
                message = Text(
                    "Seq {seq} has this id, type and date, with other contents. Use `corrects: {seq}`.",
                    "連番{seq}は識別子・種別・日付が同じで内容が異なります。訂正対象に{seq}を指定します。",
                    seq=other.seq,
                )
                yield Problem("id_in_use", message, field="id")
