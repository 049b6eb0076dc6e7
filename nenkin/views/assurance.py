"""Sign-offs, evidence and submissions."""

from collections.abc import Iterable, Sequence
from datetime import date

from ledger.core.glossary import choice_label, label
from ledger.core.text import UNIT, Text, fiscal_year_name, joined, verbatim
from nenkin.storage.submissions import Submission
from nenkin.views.events import both_names, stated_value
from nenkin.views.tables import (
    AMOUNT,
    DATE,
    ITEM,
    SEQ,
    YEAR,
    Cell,
    Linked,
    Seq,
    Table,
    Value,
    moment,
    restated_mark,
)
from projections.assurance import Assurance, Attachment, Signature, YearStanding

STATUS = {
    "pending": Text("waiting", "承認待ち"),
    "approved": Text("approved", "承認済み"),
    "returned": Text("returned", "差戻し"),
    "withdrawn": Text("withdrawn", "取下げ"),
}
_NONE = Text("None.", "ありません。")


def assurance_tables(found: Assurance) -> list[Table]:
    return [
        years_table(found),
        *sign_offs_table(found.years),
        documents_table(found.documents),
        approval_table(found),
    ]


def years_table(found: Assurance) -> Table:
    """Latest first. Years before the plan began to record any of this say nothing, and are left out."""
    pays = any(year.shortfall_paid is not None for year in found.years)
    columns = (
        YEAR,
        Text("Closing recorded by", "決算の記録者・承認者"),
        Text("Its evidence", "決算の証憑"),
        Text("Signed off by", "決算の確認"),
        Text("Report filed", "報告書の提出日"),
        *[Text("特例掛金 paid ({u})", "特例掛金の拠出額（{u}）", u=UNIT)] * pays,
        Text("Restated", "訂正"),
    )
    table = Table(Text("Years", "年度別の状況"), columns, key="standing")
    marked = [
        year.fiscal_year
        for year in found.years
        if year.sign_offs or year.filed_on or year.restated or year.documents or year.shortfall_paid
    ]
    first = min([*marked, *(year.fiscal_year for year in found.years[-3:])], default=0)
    for year in (year for year in reversed(found.years) if year.fiscal_year >= first):
        moved = restated_mark(year.year_end, year.restated.from_seq) if year.restated else None
        paid = None if year.shortfall_paid is None else Value("amount", year.shortfall_paid)
        table.rows.append(
            (year.fiscal_year, *_closing(found, year), _signed(year), year.filed_on, *[paid] * pays, moved)
        )
    return table


def _closing(found: Assurance, year: YearStanding) -> tuple[Cell, Cell]:
    if year.seq is None:
        return Text("the closing was voided", "決算は取消済み"), None
    who = both_names(year.recorded_by or "", year.approved_by)
    if year.seq in found.unapproved:
        who = Text("{who}, not approved", "{who}（承認なし）", who=who)
    count = Linked(Text("{n}", "{n}件", n=len(year.documents)), "events", year.seq)
    return Linked(who, "events", year.seq), count if year.documents else Text("none", "なし")


def _signed(year: YearStanding) -> Text:
    latest = {mark.role: mark for mark in year.sign_offs}
    roles = [
        Text("{r} (figures moved since)", "{r}（確認後に訂正あり）", r=choice_label("role", role))
        if mark.outdated
        else choice_label("role", role)
        for role, mark in latest.items()
    ]
    return joined(roles) if roles else Text("not recorded", "記録なし")


def sign_offs_table(years: Iterable[YearStanding]) -> list[Table]:
    columns = (
        SEQ,
        YEAR,
        label("role"),
        Text("Signed by, and their opinion", "確認者・意見"),
        DATE,
        Text("Recorded by", "記録者"),
        Text("Since then", "確認後の数値"),
    )
    table = Table(Text("Sign-offs", "決算の確認"), columns, key="sign-offs")
    for year in sorted(years, key=lambda year: year.year_end, reverse=True):
        for mark in year.sign_offs:
            since: Cell = (
                restated_mark(year.year_end, mark.seq) if mark.outdated else Text("unchanged", "変更なし")
            )
            who = both_names(mark.recorded_by, mark.approved_by)
            table.rows.append(
                (
                    Seq(mark.seq),
                    year.fiscal_year,
                    choice_label("role", mark.role),
                    _signer(mark),
                    mark.date,
                    who,
                    since,
                )
            )
    return [table] if table.rows else []


def _signer(mark: Signature) -> Text:
    return (
        Text("{by}: “{note}”", "{by}「{note}」", by=mark.by, note=mark.note)
        if mark.note
        else verbatim(mark.by)
    )


def sealed_tables(found: Assurance, seq: int) -> list[Table]:
    """What the event `seq` sealed, if it is a sign-off in force."""
    tables = []
    for year in found.years:
        for mark in (mark for mark in year.sign_offs if mark.seq == seq):
            title = Text(
                "The figures of {year} as signed off",
                "確認した時点の{year}の数値",
                year=fiscal_year_name(year.fiscal_year),
            )
            rows: list[Sequence[Cell]] = [
                (label(name), stated_value(name, value)) for name, value in mark.figures.items()
            ]
            if mark.outdated:
                rows.append((Text("Since then", "確認後の数値"), restated_mark(year.year_end, mark.seq)))
            head = Text(
                "The head hash that it sealed: {h}", "確認した時点の末尾のハッシュ値 {h}", h=mark.head_hash
            )
            tables.append(Table(title, (ITEM, AMOUNT), rows, [head], key="sealed", exact=True))
    return tables


def documents_table(documents: Iterable[Attachment]) -> Table:
    columns = (
        SEQ,
        Text("Supports", "対象の記録"),
        label("file_name"),
        Text("Title and issuer", "書類名・発行者"),
    )
    table = Table(
        Text("Evidence", "証憑"),
        (*columns, Text("Attached", "添付日時・添付者"), label("sha256")),
        key="documents",
    )
    for each in documents:
        name = f"{each.file_name} ({size_of(each.size)})"
        file: Cell = Linked(verbatim(name), "evidence", each.seq)
        if each.status == "removed":
            file = Text("{name}: removed by #{n}", "{name}：#{n}で削除済み", name=name, n=each.ended_by)
        about = [verbatim(words) for words in (each.title, each.issuer) if words]
        about += [Text("voided by #{n}", "#{n}で取消済み", n=each.ended_by)] * (each.status == "voided")
        attached = joined(
            [moment(each.recorded_at), both_names(each.recorded_by, each.approved_by)], "\n", "\n"
        )
        subject = Text(
            "#{n} {type}\n{date}",
            "#{n} {type}\n{date}",
            n=each.supports,
            type=choice_label("type", each.supports_type),
            date=each.supports_date,
        )
        table.rows.append(
            (
                Seq(each.seq),
                Linked(subject, "events", each.supports),
                file,
                joined(about, "\n", "\n"),
                attached,
                each.sha256,
            )
        )
    table.notes += [] if table.rows else [_NONE]
    return table


def size_of(count: int) -> str:
    return f"{count / 2**20:.1f} MB" if count >= 2**20 else f"{-(-count // 1024)} KB"


def approval_table(found: Assurance) -> Table:
    said = (
        Text(
            "What is submitted in the web app or its API counts only once a second administrator has approved it.",
            "Web画面とAPIからの記録は、別の管理者が承認するまで帳簿に反映されません。",
        )
        if found.approval_required
        else Text(
            "This plan does not require approval.", "この制度は、別の管理者による承認を必要としていません。"
        )
    )
    table = Table(Text("Approval", "承認"), notes=[said], key="approval")
    if found.unapproved:
        table.notes.append(
            Text(
                "Recorded without the approval that was required: {seqs}",
                "必要な承認を受けずに記録されたもの: {seqs}",
                seqs=joined(verbatim(f"#{seq}") for seq in found.unapproved),
            )
        )
    return table


def submissions_table(title: Text | None, submissions: Iterable[Submission]) -> Table:
    columns = Text("No.", "申請番号"), Text("Status", "状況"), Text("Plan", "制度"), Text("Events", "内容")
    table = Table(
        title,
        (*columns, Text("Submitted", "申請日時・申請者"), Text("Dealt with", "処理者・理由")),
        key="submissions",
    )
    for each in submissions:
        plans = _first_few([verbatim(plan) for plan in each.plans])
        submitted = joined([moment(each.submitted_at), verbatim(each.submitted_by)], "\n", "\n")
        outcome = "\n".join(filter(None, (each.decided_by, each.reason)))
        table.rows.append(
            (
                Linked(Text("No. {n}", "申請{n}", n=each.id), "/submissions", each.id),
                STATUS[each.status],
                plans,
                _contents(each),
                submitted,
                verbatim(outcome),
            )
        )
    table.notes += [] if table.rows else [_NONE]
    return table


def _contents(submission: Submission) -> Text:
    return _first_few(
        [
            Text(
                "{type} of {date}, corrected",
                "{date}の{type}の訂正",
                type=choice_label("type", e["type"]),
                date=date.fromisoformat(e["date"]),
            )
            if "corrects" in e
            else Text(
                "{type} of {date}",
                "{date}の{type}",
                type=choice_label("type", e["type"]),
                date=date.fromisoformat(e["date"]),
            )
            for e in submission.events
        ]
    )


def _first_few(parts: list[Text]) -> Text:
    more = [Text("and {n:,} more", "ほか{n:,}件", n=len(parts) - 3)] if len(parts) > 3 else []
    return joined([*parts[:3], *more], "\n", "\n")
