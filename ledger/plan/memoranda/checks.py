"""Whether a file's memoranda are possible, and what deserves a word."""

from collections.abc import Iterator
from datetime import timedelta

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import choice_label
from ledger.core.text import Text, fiscal_year_name
from ledger.events.entry import Entry
from ledger.events.fiscal import Void
from ledger.events.memoranda import (
    MEMORANDUM_TYPES,
    ApprovalRule,
    ClockCorrection,
    EvidenceRemoval,
    Memorandum,
    ReportFiling,
    ShortfallPayment,
    SignOff,
)
from ledger.plan.intake import Intake
from ledger.plan.memoranda.register import approval_required, unapproved_seqs
from ledger.plan.memoranda.restated import is_outdated, latest_sign_offs, moved_years
from ledger.plan.timeline import Timeline
from ledger.plan.years import year_ends
from ledger.rules.calendar import fiscal_year


def check_memoranda(intake: Intake, timeline: Timeline) -> None:
    """Adds to the intake's problems and notices. `timeline` has the file's events in."""
    if not intake.plan.entries and timeline.books is None:
        return  # an unknown plan, which is reported as that
    for entry in intake.added:
        if entry.event.type in MEMORANDUM_TYPES or entry.event.type == "void":
            intake.problems += map(intake.requests[entry.seq].locate, _objections(intake, entry, timeline))
            intake.notices += _doubts(entry, timeline)
    if not intake.plan.entries:
        return
    intake.notices += (*_repeated_sign_offs(intake), *_not_approved(intake))
    intake.notices[:0] = _signed_off_years_moved(intake, timeline)


def _objections(intake: Intake, entry: Entry, timeline: Timeline) -> Iterator[Problem]:
    event = entry.event
    if isinstance(event, Void):
        target = intake.by_seq[event.voids].event
        if isinstance(target, EvidenceRemoval | ApprovalRule | ClockCorrection):
            message = Text(
                "Seq {seq}, the {type}, cannot be voided, because it has had its effect. Record the contrary instead.",
                "連番{seq}（{type}）は、すでに実行済みのため取り消せません。必要なら、改めて添付や設定をしてください。",
                seq=event.voids,
                type=choice_label("type", target.type),
            )
            yield Problem("bad_target", message, field="voids")
        return
    if event.reported:
        message = Text("This event has no figures to compare.", "この記録には、照合する数値がありません。")
        yield Problem("unknown_field", message, field="reported")
    if isinstance(event, SignOff) and event.corrects:
        message = Text(
            "A sign-off seals the figures of its day, so it is not corrected. Void it and record another.",
            "決算の確認は、その時点の数値と結び付いているため訂正できません。取り消して記録し直してください。",
        )
        yield Problem("bad_target", message, field="corrects")
    if isinstance(event, SignOff | ReportFiling | ShortfallPayment):
        yield from _year_objections(event, timeline)
    is_lifted = isinstance(event, ApprovalRule) and not event.approval_required
    if is_lifted and approval_required(intake.plan.entries) and not entry.origin.approved_by:
        message = Text(
            "Only with a second administrator's approval can approval cease to be required.",
            "承認を不要にする変更にも、別の管理者の承認が必要です。",
        )
        yield Problem("approval_needed", message)


def _year_objections(
    event: SignOff | ReportFiling | ShortfallPayment, timeline: Timeline
) -> Iterator[Problem]:
    years, year = year_ends(timeline), fiscal_year_name(event.fiscal_year)
    if event.fiscal_year not in years:
        # A plan's first years may pay for a shortfall from before its opening.
        if not (isinstance(event, ShortfallPayment) and 0 < min(years, default=0) - event.fiscal_year <= 2):
            message = Text(
                "The books have no closing (決算) for {year}. A 年度 is named by the year in which it starts.",
                "{year}の決算は記録されていません。年度は開始の年で呼びます。",
                year=year,
            )
            yield Problem("unknown_year", message, field="fiscal_year")
    elif event.date < (end := timeline.steps[years[event.fiscal_year]].after.year_end):
        message = Text(
            "{date} is before the end of {year}, on {end}.",
            "{date}は、{year}の末日（{end}）より前です。",
            date=event.date,
            year=year,
            end=end,
        )
        yield Problem("before_year_end", message, field="date")


def _doubts(entry: Entry, timeline: Timeline) -> Iterator[Finding]:
    event = entry.event
    # A day's grace, because the stamp is in UTC.
    if isinstance(event, Memorandum) and event.date > entry.origin.recorded_at.date() + timedelta(days=1):
        message = Text(
            "The {type} is dated {date}, which has not come yet.",
            "{type}の日付{date}は、まだ到来していません。",
            type=choice_label("type", event.type),
            date=event.date,
        )
        yield Finding("dated_in_future", "warning", message, seq=entry.seq)
    if isinstance(event, ShortfallPayment) and not any(
        owed.code == "shortfall_payment" and owed.about and fiscal_year(owed.about) == event.fiscal_year
        for step in timeline.steps
        for owed in step.after.obligations
    ):
        message = Text(
            "No 特例掛金 is recorded as decided for {year}. Name the year of the shortfall, not that of the payment.",
            "{year}の積立不足に対する特例掛金の決定は記録されていません。拠出した年度ではなく、不足が生じた年度を入力します。",
            year=fiscal_year_name(event.fiscal_year),
        )
        yield Finding("payment_not_decided", "warning", message, "規則59条1項", entry.seq)


def _repeated_sign_offs(intake: Intake) -> Iterator[Finding]:
    for entry in map(intake.by_seq.__getitem__, intake.repeated):
        if entry.stored and isinstance(entry.event, SignOff) and is_outdated(intake.plan, entry, entry.event):
            message = Text(
                "This repeats the sign-off of seq {seq}, since which the figures have moved. "
                "To sign off the new figures, give it another date or an `id`.",
                "連番{seq}の確認と同じ内容ですが、その後に数値が変わっています。新しい数値の確認として記録するには、"
                "日付を改めるか識別子（id）を付けてください。",
                seq=entry.seq,
            )
            yield Finding("repeats_outdated_sign_off", "info", message, seq=entry.seq)


def _not_approved(intake: Intake) -> Iterator[Finding]:
    if new := unapproved_seqs((*intake.plan.entries, *intake.added)).intersection(intake.requests):
        message = Text(
            "This plan requires a second administrator's approval, which is given in the web app. "
            "What is recorded this way counts, and is marked as not approved.",
            "この制度は、別の管理者による承認（Web画面）を必要としています。"
            "この方法で記録した内容も帳簿に反映されますが、「承認なし」と表示されます。",
        )
        yield Finding("not_approved", "warning", message, seq=min(new))


def _signed_off_years_moved(intake: Intake, timeline: Timeline) -> list[Finding]:
    signed_off, found = latest_sign_offs(intake.plan), []
    for year in moved_years(intake.plan.timeline, timeline) if signed_off else ():
        if year in signed_off:
            entry, signed = signed_off[year]
            message = Text(
                "This moves the figures of {year}, which the {role}, {by}, signed off on {date}.",
                "確認済みの{year}の決算の数値が変わります（{date}、{role} {by}）。",
                year=fiscal_year_name(year),
                role=choice_label("role", signed.role),
                by=signed.by,
                date=signed.date,
            )
            found.append(Finding("moves_signed_off_year", "warning", message, seq=entry.seq))
    return found
