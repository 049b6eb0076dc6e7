"""Events: a list of them, and all that one states."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from ledger.core.glossary import TERMS, Kind, choice_label, label
from ledger.core.text import Text, fiscal_year_name, joined, verbatim
from nenkin.views.recorded_basis import basis_rows
from nenkin.views.tables import (
    AMOUNT,
    DATE,
    ITEM,
    SEQ,
    Cell,
    Seq,
    Table,
    Value,
    moment,
)
from projections.log import Log, LoggedEvent

_UNIT = Text("Unit of the source (amounts here are in yen)", "入力時の単位（この表の金額は円）")


def standing(event: LoggedEvent) -> Text:
    stated, parts = event.event, []
    if "corrects" in stated:
        parts.append(Text("corrects #{n}", "#{n}の訂正", n=stated["corrects"]))
    if "voids" in stated:
        parts.append(Text("voids #{n}", "#{n}の取消", n=stated["voids"]))
    if event.backdated:
        parts.append(Text("backdated", "遡及記録"))
    if event.status == "corrected":
        parts.append(Text("corrected by #{n}", "#{n}で訂正済み", n=event.ended_by))
    if event.status == "voided":
        parts.append(Text("voided by #{n}", "#{n}で取消済み", n=event.ended_by))
    if event.unapproved:
        parts.append(Text("not approved", "承認なし"))
    return joined(parts)


def subject(event: LoggedEvent) -> Text:
    """What a memorandum is about, since its date and type say little."""
    stated = event.event
    parts = [fiscal_year_name(stated["fiscal_year"])] if "fiscal_year" in stated else []
    if event.type == "sign_off":
        parts += choice_label("role", stated["role"]), verbatim(stated["by"])
    elif event.type == "evidence":
        name = stated.get("title") or stated["file_name"]
        parts.append(Text("{name}, for #{n}", "{name}（#{n}の証憑）", name=name, n=stated["supports"]))
    elif event.type == "evidence_removal":
        parts.append(Text("the document of #{n}", "#{n}のファイル", n=stated["removes"]))
    elif event.type == "approval_rule":
        is_on = stated["approval_required"]
        parts.append(
            Text("now required", "承認を必要にする")
            if is_on
            else Text("no longer required", "承認を不要にする")
        )
    return joined(parts, " ", " ")


def recorders(event: LoggedEvent) -> Text:
    return both_names(event.recorded_by, event.approved_by)


def both_names(recorded_by: str, approved_by: str | None) -> Text:
    if approved_by is None:
        return verbatim(recorded_by)
    return Text("{a}, approved by {b}", "{a}（承認 {b}）", a=recorded_by, b=approved_by)


def remarks(event: LoggedEvent) -> Text:
    words = (event.event.get(name) for name in ("correction_reason", "reason", "note"))
    parts = [subject(event), standing(event), *(verbatim(word) for word in words if word)]
    return joined((part for part in parts if str(part)), "; ", "／")


def events_table(title: Text, events: Iterable[LoggedEvent]) -> Table:
    columns = (
        SEQ,
        DATE,
        Text("Event", "種別"),
        Text("Recorded", "記録日時・記録者・ファイル"),
        Text("Remarks", "摘要"),
    )
    table = Table(title, columns, key="events")
    for event in events:
        who = joined(
            [recorders(event), *([verbatim(event.source_name)] if event.source_name else [])], " ", " "
        )
        origin = joined([moment(event.recorded_at), who], "\n", "\n")
        table.rows.append(
            (Seq(event.seq), event.date, choice_label("type", event.type), origin, remarks(event))
        )
    return table


def log_tables(log: Log) -> list[Table]:
    table = events_table(Text("Events of {plan}", "{plan}の記録", plan=log.plan), log.events)
    table.notes.append(
        Text(
            "Seq {seq}, head hash {hash}",
            "連番{seq}、末尾のハッシュ値 {hash}",
            seq=log.seq,
            hash=log.head_hash,
        )
    )
    return [table]


def event_title(event: LoggedEvent) -> Text:
    return Text(
        "Seq {seq}: {type}", "連番{seq}: {type}", seq=event.seq, type=choice_label("type", event.type)
    )


def stated_table(event: LoggedEvent) -> Table:
    """Everything that one event states, and where it came from."""
    table = Table(
        event_title(event), (ITEM, AMOUNT), list(stated_rows(event.event)), key="stated", exact=True
    )
    table.notes += [standing(event)] if str(standing(event)) else []
    table.notes.append(
        Text(
            "Recorded {at} by {by}",
            "{at} に {by} が記録",
            at=moment(event.recorded_at),
            by=recorders(event),
        )
    )
    if event.source_name:
        table.notes.append(
            Text(
                "File {n}, SHA-256 {h}",
                "ファイル {n}、SHA-256 {h}",
                n=event.source_name,
                h=event.source_sha256,
            )
        )
    table.notes.append(Text("Hash {h}", "ハッシュ値 {h}", h=event.hash))
    return table


def stated_value(name: str, value: int | bool | str | None) -> Cell:
    """From its JSON form."""
    if name not in TERMS:
        return str(value)
    return Value(
        name, Decimal(value) if isinstance(value, str) and TERMS[name].kind is not Kind.CHOICE else value
    )


def stated_rows(stated: Mapping[str, Any], path: Sequence[Text] = ()) -> Iterator[Sequence[Cell]]:
    for name, value in stated.items():
        items = value if isinstance(value, list) else [value]
        for number, item in enumerate(items, 1):
            here = [
                *path,
                _UNIT if name == "unit" else label(name),
                *([verbatim(str(number))] if isinstance(value, list) else []),
            ]
            kind = TERMS[name].kind
            if isinstance(item, dict):
                yield from stated_rows(item, here)
            elif name == "valuation_basis" and (rows := basis_rows(item)):
                yield from rows
            elif kind is Kind.DATE:
                yield joined(here, " / ", "／"), Text("{day}", "{day}", day=date.fromisoformat(item))
            elif kind in (Kind.TEXT, Kind.RATIO):  # a ratio as stated, not cut to two places
                yield joined(here, " / ", "／"), item
            else:
                yield joined(here, " / ", "／"), stated_value(name, item)
