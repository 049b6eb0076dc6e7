"""The sentence for an event that has no step on the timeline, and how any event is named in one."""

from collections.abc import Sequence
from datetime import date

from ledger.core.glossary import choice_label
from ledger.core.round_amounts import in_short
from ledger.core.text import Text, fiscal_year_name
from ledger.events import fiscal, memoranda
from ledger.events.entry import Entry


def of_memorandum(event: fiscal.FiscalEvent, entries: Sequence[Entry]) -> Text:
    """Or of a void."""
    match event:
        case fiscal.Void():
            words = (
                "The {what} is voided, and counts for nothing.",
                "{what}を取り消し、なかったものとして扱います。",
            )
            return Text(*words, what=_named(entries[event.voids - 1].event))
        case memoranda.SignOff():
            return Text(
                "{by} signed off the closing of {year} on {day}, as {role}.",
                "{year}の決算を、{role}（{by}）が{day}に確認したことを記録します。",
                year=fiscal_year_name(event.fiscal_year),
                role=choice_label("role", event.role),
                by=event.by,
                day=event.date,
            )
        case memoranda.ReportFiling():
            return Text(
                "The report on {year} was filed on {day}.",
                "{year}の報告書を{day}に提出したことを記録します。",
                year=fiscal_year_name(event.fiscal_year),
                day=event.date,
            )
        case memoranda.ShortfallPayment():
            return Text(
                "{amount} was paid on {day} for the shortfall of {year}.",
                "{year}の積立不足に対する特例掛金{amount}を、{day}に拠出したことを記録します。",
                year=fiscal_year_name(event.fiscal_year),
                amount=in_short(event.amount),
                day=event.date,
            )
        case memoranda.LumpSumPayment():
            return Text(
                "{amount} of the lump sum that arose on {about} was paid on {day}.",
                "{about}に生じた一括拠出の掛金{amount}を、{day}に拠出したことを記録します。",
                about=event.settles,
                amount=in_short(event.amount),
                day=event.date,
            )
        case memoranda.Evidence():
            words = "“{name}” is attached to the {what}.", "{what}に、証憑「{name}」を添付します。"
            return Text(
                *words, name=event.title or event.file_name, what=_named(entries[event.supports - 1].event)
            )
        case memoranda.EvidenceRemoval():
            name = getattr(entries[event.removes - 1].event, "file_name", "")
            return Text("The file “{name}” is erased.", "証憑のファイル「{name}」を削除します。", name=name)
        case memoranda.ApprovalRule(approval_required=True):
            return Text(
                "From now on an event needs a second administrator's approval.",
                "今後の記録には、別の管理者の承認を必要とします。",
            )
        case memoranda.ApprovalRule():
            return Text("From now on an event needs no approval.", "今後の記録には、承認を不要とします。")
    return plainly(event)


def _named(event: fiscal.FiscalEvent) -> Text:
    return event_name(event.type, event.date)


def event_name(type: str, day: date) -> Text:
    return Text("{kind} of {day}", "{day}の{kind}", kind=choice_label("type", type), day=day)


def plainly(event: fiscal.FiscalEvent) -> Text:
    return Text("The {what} is recorded.", "{what}を記録します。", what=_named(event))
