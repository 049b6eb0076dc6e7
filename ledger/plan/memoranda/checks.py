"""Whether a file's memoranda are possible, and what deserves a word."""

from collections.abc import Iterator
from datetime import timedelta

from ledger.core.findings import Finding, Notice, Problem
from ledger.core.glossary import choice_label, field_label
from ledger.core.text import Text, fiscal_year_name
from ledger.events.entry import Entry
from ledger.events.fiscal import Void
from ledger.events.memoranda import (
    MEMORANDUM_TYPES,
    ApprovalRule,
    ClockCorrection,
    EvidenceRemoval,
    LumpSumPayment,
    Memorandum,
    OfAYear,
    ShortfallPayment,
    SignOff,
)
from ledger.plan.intake import Intake
from ledger.plan.memoranda.duties import DUTY_OF, Deed, subject_of
from ledger.plan.memoranda.register import approval_required, unapproved_seqs
from ledger.plan.memoranda.restated import is_outdated, latest_sign_offs, moved_years, signer
from ledger.plan.timeline import Timeline
from ledger.plan.years import years_named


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
    if isinstance(event, OfAYear) and timeline.books:
        yield from _year_objections(event, timeline)
    is_lifted = isinstance(event, ApprovalRule) and not event.approval_required
    if is_lifted and approval_required(intake.plan.entries) and not entry.origin.approved_by:
        message = Text(
            "Only with a second administrator's approval can approval cease to be required.",
            "承認を不要にする変更にも、別の管理者の承認が必要です。",
        )
        yield Problem("approval_needed", message)


def _year_objections(event: OfAYear, timeline: Timeline) -> Iterator[Problem]:
    ends, year = years_named(timeline, event), fiscal_year_name(event.fiscal_year)
    if not ends:
        if not (isinstance(event, ShortfallPayment) and subject_of(timeline, event)):
            message = Text(
                "The books have no closing (決算) for {year}{end}. A 年度 is named by the year in which it starts.",
                "{year}{end}の決算は記録されていません。年度は開始の年で呼びます。",
                year=year,
                end=Text(" ending on {d}", "（末日 {d}）", d=event.year_end) if event.year_end else "",
            )
            yield Problem("unknown_year", message, field="fiscal_year")
    elif len(ends) > 1:
        message = Text(
            "Two years start in {year}. State {field}: {first} or {second}.",
            "{year}年に始まる年度が2つあります。{field}に、{first}か{second}を入力してください。",
            year=event.fiscal_year,
            field=field_label("year_end"),
            first=ends[0],
            second=ends[1],
        )
        yield Problem("two_years_of_one_name", message, field="year_end")
    elif event.date < ends[0]:
        message = Text(
            "{date} is before the end of {year}, on {end}.",
            "{date}は、{year}の末日（{end}）より前です。",
            date=event.date,
            year=year,
            end=ends[0],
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
    if isinstance(event, Deed):
        yield from _doubts_of_a_deed(entry, event, timeline)
    form = timeline.books.terms.plan_form if timeline.books else None
    if isinstance(event, SignOff) and form == "contract" and event.role in ("inspector", "council"):
        message = NO_SUCH_BODY.text(role=choice_label("role", event.role))
        yield Finding(NO_SUCH_BODY.code, "warning", message, NO_SUCH_BODY.article, entry.seq)


def _doubts_of_a_deed(entry: Entry, deed: Deed, timeline: Timeline) -> Iterator[Finding]:
    duty = DUTY_OF[deed.type], subject_of(timeline, deed)
    owed = [o for step in timeline.steps for o in step.after.obligations if (o.code, o.about) == duty]
    if owed and (due := owed[-1].due) and deed.date > due:
        message = DONE_LATE.text(type=choice_label("type", deed.type), date=deed.date, due=due)
        yield Finding(DONE_LATE.code, "warning", message, seq=entry.seq)
    elif not owed and isinstance(deed, ShortfallPayment):
        message = NOT_DECIDED.text(year=fiscal_year_name(deed.fiscal_year))
        yield Finding(NOT_DECIDED.code, "warning", message, NOT_DECIDED.article, entry.seq)
    elif not owed and isinstance(deed, LumpSumPayment):
        yield Finding(NOT_CALLED_FOR.code, "warning", NOT_CALLED_FOR.text(date=deed.settles), seq=entry.seq)


def _repeated_sign_offs(intake: Intake) -> Iterator[Finding]:
    for entry in map(intake.by_seq.__getitem__, intake.repeated):
        if entry.stored and isinstance(entry.event, SignOff) and is_outdated(intake.plan, entry, entry.event):
            message = Text(
                "This repeats the sign-off of seq {seq}, since which the figures have moved. "
                "To sign off the new figures, give it another date or an `id`.",
                "連番{seq}の確認と同じ内容ですが、その後に数値が変わっています。新しい数値の確認として記録するには、"
                "日付を改めるか識別子を付けてください。",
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


def _signed_off_years_moved(intake: Intake, timeline: Timeline) -> Iterator[Finding]:
    signed_off = latest_sign_offs(intake.plan) if intake.added else {}
    for end in moved_years(intake.plan.timeline, timeline) if signed_off else ():
        if end in signed_off:
            entry, signed = signed_off[end]
            yield Finding(
                MOVES_SIGNED_OFF.code, "warning", MOVES_SIGNED_OFF.text(**signer(signed)), seq=entry.seq
            )


MOVES_SIGNED_OFF = Notice(
    "moves_signed_off_year",
    None,
    "This moves the figures of {year}, which the {role}, {by}, signed off on {date}.",
    "確認済みの{year}の決算の数値が変わります（{date}に{role}「{by}」が確認）。",
)
NO_SUCH_BODY = Notice(
    "signer_of_a_fund",
    "規則117条4項",
    "The plan is recorded as 規約型, and only a fund (基金) has a {role}. Check the role.",
    "この制度は規約型として記録されています。{role}があるのは基金型だけです。確認者の立場を確かめてください。",
)
DONE_LATE = Notice(
    "done_late",
    None,
    "The {type} is dated {date}, after its deadline of {due}.",
    "{type}の日付{date}は、期限（{due}）を過ぎています。",
)
NOT_DECIDED = Notice(
    "payment_not_decided",
    "規則59条1項",
    "No 特例掛金 is recorded as decided for {year}. Name the year of the shortfall, not that of the payment.",
    "{year}の積立不足に対する特例掛金の決定は記録されていません。拠出した年度ではなく、不足が生じた年度を入力します。",
)
NOT_CALLED_FOR = Notice(
    "payment_not_decided",
    None,
    "No termination, exit or transfer of {date} calls for a lump-sum contribution. Check that date.",
    "{date}には、掛金の一括拠出を要する終了・脱退・移換の記録がありません。事由が生じた日を確かめてください。",
)
