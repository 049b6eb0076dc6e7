"""Commands that work from member data: value and assumptions. Only running one of them loads NumPy."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ledger.core.findings import UsageError
from ledger.core.text import Text
from nenkin.cli.options import AsOf, Force, Fy, Json, KnownAt, Out, app, both, terminal
from nenkin.cli.terminal import Terminal


def _option(metavar: str, en: str, ja: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=both(en, ja))


def _flag(name: str, en: str, ja: str) -> Any:
    return typer.Option(name, help=both(en, ja))


def _wrote(out: Terminal, path: Path) -> None:
    out.say(Text("Wrote {path}.", "{path}に出力しました。", path=str(path)), error=True)


@app.command(
    help=both(
        "Compute 最低積立基準額 and 数理債務 from member data.\n\n"
        "The result does not replace the 年金数理人's confirmation.",
        "加入者データから最低積立基準額と数理債務を計算します。\n\n年金数理人の確認に代わるものではありません。",
    )
)
def value(
    context: typer.Context,
    census: Annotated[
        list[Path],
        typer.Argument(
            metavar="CENSUS...",
            readable=False,
            help=both("The members, in one file or several.", "加入者データ。複数指定できます。"),
        ),
    ],
    basis: Annotated[
        str, _option("FILE", "The benefit design and the assumptions.", "給付設計と基礎率のファイル。")
    ],
    members: Annotated[
        Path | None, _option("FILE", "Write each member's figures as CSV.", "個人別の結果をCSVに出力します。")
    ] = None,
    member: Annotated[
        str | None, _option("ID", "Show one member's worksheets.", "1人の計算過程を示します。")
    ] = None,
    interest_change: Annotated[
        list[str] | None,
        _option(
            "RATE",
            "Also value with interest moved, as in -0.5%. May be repeated.",
            "利率を動かした結果も示します（例: -0.5%）。複数指定できます。",
        ),
    ] = None,
    sensitivity: Annotated[
        bool,
        _flag(
            "--sensitivity",
            "Move each rate alone, and show the new 標準掛金.",
            "基礎率を1つずつ動かし、標準掛金への影響も示します。",
        ),
    ] = False,
    vary: Annotated[
        list[str] | None,
        _option(
            "NAME=CHANGE",
            "The same for one change, as in mortality=-10%. May be repeated.",
            "指定した変更だけを示します（例: 予定死亡率=-10%）。複数指定できます。",
        ),
    ] = None,
    cash_flows: Annotated[
        bool,
        _flag(
            "--cash-flows",
            "Show benefits and contributions by year, and their duration.",
            "年ごとの給付と掛金の見込み、デュレーションを示します。",
        ),
    ] = False,
    previous: Annotated[
        list[Path] | None,
        _option(
            "CENSUS",
            "Last year's members, for 利源分析. May be repeated.",
            "前年度の加入者データ。利源分析を行います。複数指定できます。",
        ),
    ] = None,
    previous_basis: Annotated[
        str | None,
        _option(
            "FILE",
            "Last year's basis. Default: this year's.",
            "前年度の評価の前提。省略時は当年度と同じ前提。",
        ),
    ] = None,
    net_cash_flow: Annotated[
        str | None,
        _option(
            "YEN",
            "Contributions less benefits and costs, for the gain on interest.",
            "運用損益以外の収支差。利差損益を計算します。",
        ),
    ] = None,
    reported: Annotated[
        list[str] | None,
        _option(
            "NAME=VALUE",
            "Compare with a figure of the actuary's report. May be repeated.",
            "報告書の値と比べます（例: 数理債務=1,234千円）。複数指定できます。",
        ),
    ] = None,
    plan: Annotated[
        str | None,
        _option(
            "PLAN", "The plan, for --event and --compare.", "--event と --compare の対象の制度。", "--plan"
        ),
    ] = None,
    event: Annotated[
        str | None,
        _option(
            "TYPE",
            "Write the totals to --out as a closing or recalculation.",
            "合計を決算または再計算の記録として --out に出力します。",
        ),
    ] = None,
    compare: Annotated[
        bool,
        typer.Option(
            "--compare", help=both("Compare with the figures recorded.", "記録済みの数値と比べます。")
        ),
    ] = False,
    fy: Fy = None,
    as_of: AsOf = None,
    known_at: KnownAt = None,
    path: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    if (
        bool(event) != bool(path)
        or bool(plan) != bool(event or compare)
        or ((fy or as_of or known_at) and not compare)
    ):
        message = Text(
            "--event needs --plan and --out. --compare needs --plan, and may have --fy, --as-of and --known-at.",
            "--event には --plan と --out が必要です。"
            "--compare には --plan が必要で、--fy、--as-of、--known-at を付けられます。",
        )
        raise UsageError("options_do_not_fit", message)
    if (previous_basis or net_cash_flow) and not previous:
        message = Text(
            "--previous-basis and --net-cash-flow need --previous.",
            "--previous-basis と --net-cash-flow には --previous が必要です。",
        )
        raise UsageError("options_do_not_fit", message)
    from nenkin import valuation
    from nenkin.valuation.inputs import named_values
    from nenkin.valuation.views import valuation_tables

    found = valuation.value(census, basis, rates=out.statutes())
    reconciliation = None
    if compare and plan:
        with out.ledger() as ledger:
            reconciliation = found.compare(ledger, plan, fy=fy, as_of=as_of, known_at=known_at)
    variations = found.variations(named_values(vary or ()), usual=sensitivity) if vary or sensitivity else ()
    gains = None
    if previous:
        earlier = (
            valuation.value(previous, previous_basis, rates=out.statutes())
            if previous_basis
            else found.year_before(previous)
        )
        gains = found.gains(earlier, net_cash_flow=net_cash_flow)
    summary = found.summary(
        interest_changes=interest_change or (),
        member=member,
        reconciliation=reconciliation,
        cash_flows=cash_flows,
        variations=variations,
        gains=gains,
        reported=named_values(reported or ()),
    )
    if event and plan and path:
        found.write_event(path, event, plan, overwrite=force)
        _wrote(out, path)
    if members:
        found.write_members(members, language=out.language, overwrite=force)
        _wrote(out, members)
    out.present(summary, valuation_tables(summary))


@app.command(
    help=both(
        "Derive 基礎率 from experience, and check a basis against 規則43.",
        "実績から基礎率を算定し、評価の前提を規則43条に照らして確認します。",
    )
)
def assumptions(
    context: typer.Context,
    experience: Annotated[
        Path | None,
        typer.Argument(
            metavar="[EXPERIENCE]",
            readable=False,
            help=both("Counts by year and age.", "年度別・年齢別の実績。"),
        ),
    ] = None,
    basis: Annotated[
        str | None, _option("FILE", "A basis to check and to draw on.", "確認し、算定にも使う評価の前提。")
    ] = None,
    section: Annotated[
        str | None, _option("NAME", "The 給付区分 of that basis.", "実績の対象の給付区分。")
    ] = None,
    exclude: Annotated[
        list[str] | None, _option("YEAR", "Leave out an abnormal year.", "除外する異常年度。")
    ] = None,
    deaths: Annotated[
        str | None, _option("inside|outside", "内枠方式 or 外枠方式.", "内枠方式か外枠方式。")
    ] = None,
    male_share: Annotated[
        str | None,
        _option("SHARE", "Of men, for mortality. Default: 100%.", "死亡率に用いる男子の割合。省略時は100%。"),
    ] = None,
    band: Annotated[
        str | None, _option("N", "Pool this many ages.", "粗製脱退率でまとめる年齢の幅。")
    ] = None,
    smoothing: Annotated[
        str | None,
        _option(
            "METHOD",
            "moving_average (default), greville or none.",
            "移動平均法（省略時）、グレヴィル、なし。",
        ),
    ] = None,
    terms: Annotated[
        str | None, _option("N", "Of the moving average. Default: 5.", "移動平均の項数。省略時は5。")
    ] = None,
    multiple: Annotated[
        str | None, _option("FACTOR", "Multiply the withdrawal rates (割掛け).", "脱退率の割掛け率。")
    ] = None,
    retirement_age: Annotated[
        str | None,
        _option(
            "AGE", "定年年齢, from which fz gives the final age.", "定年年齢。fz方式で最終年齢を求めます。"
        ),
    ] = None,
    ages_averaged: Annotated[
        str | None,
        _option("0-4", "Ages below it to average for fz.", "fzの分母の平均に含める、定年より下の年齢数。"),
    ] = None,
    final_age: Annotated[
        str | None, _option("AGE", "最終年齢, if it is settled.", "最終年齢が決まっている場合に指定します。")
    ] = None,
    salary_fit: Annotated[
        str | None,
        _option(
            "METHOD", "least_squares (default), greville or none.", "最小自乗法（省略時）、グレヴィル、なし。"
        ),
    ] = None,
    degree: Annotated[
        str | None,
        _option("N", "Of the least-squares polynomial. Default: 2.", "最小自乗法の次数。省略時は2。"),
    ] = None,
    salary_growth: Annotated[str | None, _option("RATE", "General salary growth (ベア).", "ベア率。")] = None,
    entry_age: Annotated[
        str | None,
        _option(
            "METHOD",
            "mean (default), weighted, mode or youngest.",
            "単純平均（省略時）、加重平均、モード年齢、最低加入年齢。",
        ),
    ] = None,
    path: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    from nenkin import valuation
    from nenkin.valuation.views import assumption_tables

    found = valuation.derive_assumptions(
        experience,
        basis=basis,
        rates=out.statutes(),
        section=section,
        excluded_years=exclude,
        deaths_method=deaths,
        male_share=male_share,
        age_band=band,
        withdrawal_smoothing=smoothing,
        average_terms=terms,
        withdrawal_multiple=multiple,
        retirement_age=retirement_age,
        ages_averaged=ages_averaged,
        final_age=final_age,
        salary_fit=salary_fit,
        fit_degree=degree,
        salary_growth=salary_growth,
        entry_age_method=entry_age,
    )
    if path:
        found.write_table(path, language=out.language, overwrite=force)
        _wrote(out, path)
    out.present(found, assumption_tables(found))
