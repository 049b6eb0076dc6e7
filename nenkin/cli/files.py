"""Commands that hand files over or take them back: template, export and restore."""

from dataclasses import asdict, replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, cast

import typer

from ledger.core.findings import NenkinError, UsageError
from ledger.core.text import Text
from nenkin.cli.options import AnyPlan, AsOf, Force, Fy, Json, KnownAt, Out, app, both, terminal
from nenkin.exports import formats
from nenkin.exports.formats import SUFFIXES, Format, file_name
from nenkin.files.output import make_folder, require_free, write_file
from nenkin.views.tables import Table


class FormatName(StrEnum):
    xlsx = "xlsx"
    html = "html"
    csv = "csv"
    audit = "audit"
    summary = "summary"
    notice = "notice"


class Kind(StrEnum):
    events = "events"
    census = "census"
    basis = "basis"


class Layout(StrEnum):
    rows = "rows"
    columns = "columns"


_BY_SUFFIX: dict[str, Format] = {".xlsx": "xlsx", ".html": "html", ".csv": "csv", ".jsonl": "audit"}


def _wrote(paths: list[Path]) -> list[Table]:
    return [
        Table(
            Text("Files written: {n:,}", "{n:,}件のファイルを出力しました。", n=len(paths)),
            notes=[Text("{p}", "{p}", p=p) for p in paths[:20]],
        )
    ]


@app.command(help=both("Write a workbook to fill in.", "入力用のExcelブックを出力します。"))
def template(
    context: typer.Context,
    file: Annotated[
        Path | None,
        typer.Argument(help=both("Default: nenkin-template.xlsx.", "省略時は nenkin-template.xlsx。")),
    ] = None,
    out_file: Out = None,
    layout: Annotated[
        Layout,
        typer.Option(help=both("A row for each event, or a column.", "1件を1行にするか、1列にするか。")),
    ] = Layout.rows,
    kind: Annotated[
        Kind,
        typer.Option(
            help=both(
                "For events, or the census or the basis of `nenkin value`.",
                "記録用か、`nenkin value` の加入者データ用か、評価の前提用か。",
            )
        ),
    ] = Kind.events,
    plan: Annotated[
        str | None,
        typer.Option(
            help=both(
                "For this plan's next closing, with its past years filled in.",
                "この制度の過年度の決算と、次の年度の入力列があるブックにします。",
            )
        ),
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    path = file or out_file or Path(f"nenkin-{'template' if kind is Kind.events else kind}.xlsx")
    if plan is not None and (kind is not Kind.events or layout is not Layout.rows):
        message = Text(
            "A plan's own workbook has one form. Leave out --kind and --layout.",
            "制度ごとのブックの形式は1つです。--kind と --layout は指定しないでください。",
        )
        raise UsageError("options_do_not_fit", message)
    if plan is not None:
        with out.ledger() as ledger:
            book = ledger.template(plan, language=out.language)
    elif kind is Kind.events:
        book = formats.template(language=out.language, layout="rows" if layout is Layout.rows else "columns")
    else:
        from nenkin.valuation import basis_template, census_template

        book = (census_template if kind is Kind.census else basis_template)(out.language)
    write_file(path, book, overwrite=force)
    out.present({"files": [str(path)]}, _wrote([path]))


@app.command(
    help=both(
        "Write a workbook and a printable report, or CSV, or the audit file.\n\n--out is a folder, or one file whose "
        "ending gives the format. With no PLAN, every plan is exported.",
        "Excelブックと印刷用の報告書、CSV、監査ファイルを出力します。\n\n"
        "--out にはフォルダーか、形式に応じた拡張子のファイルを指定します。"
        "制度を省略すると全制度を出力します。",
    )
)
def export(
    context: typer.Context,
    plan: AnyPlan = None,
    target: Out = None,
    format: Annotated[
        list[FormatName] | None,
        typer.Option(
            help=both(
                "Default: xlsx and html. summary is two pages for a board, notice one for the members.",
                "省略時は xlsx と html。summary は理事会向けの概要、notice は加入者へのお知らせです。",
            )
        ),
    ] = None,
    fy: Fy = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    out, target = terminal(context, as_json), target or Path()
    asked = [cast(Format, str(name)) for name in dict.fromkeys(format or ())]
    one_file = (
        not target.is_dir()
        and bool(target.suffix)
        and (target.suffix.lower() in _BY_SUFFIX or len(asked) == 1)
    )
    implied = _BY_SUFFIX.get(target.suffix.lower())
    is_misnamed = asked and implied and not SUFFIXES[asked[0]].endswith(target.suffix.lower())
    if one_file and (plan is None or len(asked) > 1 or is_misnamed):
        message = Text(
            "One file takes one plan, in the format of its ending. Give a folder.",
            "1つのファイルには、拡張子の形式で1制度だけ出力できます。フォルダーを指定してください。",
        )
        raise UsageError("one_file", message)
    if not one_file and target.suffix and not target.is_dir():
        message = Text(
            "Use the ending .xlsx, .html, .csv or .jsonl, or a folder.",
            "拡張子を .xlsx、.html、.csv、.jsonl にするか、フォルダーを指定してください。",
        )
        raise UsageError("unknown_format", message)
    asked = asked or ([implied] if one_file and implied else ["xlsx", "html"])
    printed = replace(out.notation, calendar="era" if out.notation.calendar == "era" else "western")
    jobs: list[tuple[str, Format, int, Path]] = []
    with out.ledger() as ledger:
        for id in [plan] if plan else [summary.plan for summary in ledger.plans()]:
            # One seq for all of a plan's files, whatever is recorded meanwhile.
            seq = ledger.log(id, known_at=known_at).seq
            for each in asked:
                stamp = (
                    f"seq{seq}"
                    if each == "audit"
                    else f"{ledger.show(id, fy=fy, as_of=as_of, known_at=seq).as_of}-seq{seq}"
                )
                jobs.append((id, each, seq, target if one_file else target / file_name(id, stamp, each)))
                require_free(jobs[-1][3], overwrite=force)
        if not jobs:
            raise NenkinError("no_plans", Text("The ledger has no plan.", "帳簿に制度がありません。"))
        if not one_file:
            make_folder(target)
        for id, each, seq, path in jobs:
            write_file(
                path,
                ledger.export(
                    id, each, fy=fy, as_of=as_of, known_at=seq, language=out.language, **asdict(printed)
                ),
                overwrite=force,
            )
    out.present({"files": [str(job[3]) for job in jobs]}, _wrote([job[3] for job in jobs]))


@app.command(
    help=both(
        "Copy audit files into a ledger, with the same hashes.",
        "監査ファイルを、同じハッシュ値のまま帳簿に復元します。",
    )
)
def restore(
    context: typer.Context,
    files: Annotated[
        list[Path],
        typer.Argument(
            readable=False,
            help=both("Audit files, or a folder of them.", "監査ファイル、またはそれを収めたフォルダー。"),
        ),
    ],
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    paths = [
        found
        for path in files
        for found in (sorted(path.glob("*.jsonl")) or [path] if path.is_dir() else [path])
    ]
    with out.ledger() as ledger:
        restored = ledger.restore(*paths)
    said = Text(
        "Plans restored: {n:,}. Events added: {e:,}.",
        "{n:,}制度、{e:,}件の記録を復元しました。",
        n=len(restored),
        e=sum(plan.added for plan in restored),
    )
    out.present({"plans": restored}, [Table(said)])
