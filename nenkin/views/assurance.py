"""Sign-offs, evidence and submissions."""

from collections.abc import Iterable

from ledger.core.glossary import choice_label, label
from ledger.core.text import Text, joined, verbatim
from nenkin.storage.submissions import Submission
from nenkin.views.events import both_names
from nenkin.views.tables import DATE, SEQ, YEAR, Cell, Linked, Seq, Table, restated_mark, written
from projections.assurance import Assurance, Attachment, YearStanding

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
    columns = (
        YEAR,
        Text("Signed off by", "確認した者"),
        Text("Report filed", "報告書の提出日"),
        Text("Restated", "訂正"),
    )
    table = Table(Text("Years", "年度別の状況"), columns, key="standing")
    marked = [year.fiscal_year for year in found.years if year.sign_offs or year.filed_on or year.restated]
    first = min([*marked, *(year.fiscal_year for year in found.years[-3:])], default=0)
    for year in (year for year in reversed(found.years) if year.fiscal_year >= first):
        moved = restated_mark(year.year_end, year.restated.from_seq) if year.restated else None
        table.rows.append((str(year.fiscal_year), _signed(year), year.filed_on, moved))
    return table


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
        label("by"),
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
                    str(year.fiscal_year),
                    choice_label("role", mark.role),
                    verbatim(mark.by),
                    mark.date,
                    who,
                    since,
                )
            )
    return [table] if table.rows else []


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
        attached = f"{written(each.recorded_at, 'en')}\n{each.recorded_by}"
        table.rows.append(
            (Seq(each.seq), Seq(each.supports), file, joined(about, "\n", "\n"), attached, each.sha256)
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
        submitted = f"{written(each.submitted_at, 'en')}\n{each.submitted_by}"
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
                date=e["date"],
            )
            if "corrects" in e
            else Text(
                "{type} of {date}", "{date}の{type}", type=choice_label("type", e["type"]), date=e["date"]
            )
            for e in submission.events
        ]
    )


def _first_few(parts: list[Text]) -> Text:
    more = [Text("and {n:,} more", "ほか{n:,}件", n=len(parts) - 3)] if len(parts) > 3 else []
    return joined([*parts[:3], *more], "\n", "\n")
