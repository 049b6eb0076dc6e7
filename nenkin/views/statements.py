"""The two statements, in the order and with the side-by-side years of a published account."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from ledger.core.glossary import label
from ledger.core.text import UNIT, Text, fiscal_year_name
from ledger.rules.chart import sub_account_label
from nenkin.files.statements.read_line import ReadLine
from nenkin.views.tables import ITEM, YEN, Cell, Table, Value, findings_table, heading
from nenkin.views.worksheets import worksheet_table
from projections.balance_sheet import Statement
from projections.statements import Statements, SubAccounts

Year = int | date | None  # its name; its last day, where two have one name; or None for the date shown

TOTAL = Text("Total", "合計")
BALANCE_SHEET = Text("Balance sheet (貸借対照表)", "貸借対照表")

_ALWAYS = ("net_assets", "reserve")
_EXPLAINED = (
    *_ALWAYS,
    "termination_contribution",
    "residual_assets",
    "separate_reserve",
    "successor_reserve",
    "carried_deficit",
    "surplus",
    "deficit",
)
# Accounts that show one sign of a worksheet's line.
_SIGNED_LINES = {"deficit": "surplus"} | {
    f"{name}_{way}": f"{name}_change"
    for name in ("net_assets", "reserve", "successor_reserve")
    for way in ("increase", "decrease")
}
_BALANCE_SIDES = Text("Debit", "借方"), Text("Credit", "貸方")
_INCOME_SIDES = Text("Costs", "費用"), Text("Income", "収益")


def opening_note(year: int) -> Text:
    return Text(
        "{year} is the opening (開始残高), after its 剰余金処分. That year's result is not in the ledger.",
        "{year}は開始残高（剰余金処分後）です。同年度の剰余金・不足金は帳簿にありません。",
        year=fiscal_year_name(year),
    )


def statement_table(
    title: Text,
    years: Mapping[Year, Statement],
    sides: tuple[Text, Text] = _BALANCE_SIDES,
    reconciliation: str = "net_assets_by_accounts",
    parts: Sequence[SubAccounts] = (),
) -> Table:
    """An account that is zero in every year is left out. One that a year does not have is left blank.

    `parts` has each year's sub-accounts.
    """
    heads = (Text("{y} ({u})", "{y}（{u}）", y=_year_name(year), u=UNIT) if year else YEN for year in years)
    table = Table(title, (Text("Side", "区分"), ITEM, *heads), key="statement")
    for side, part in zip(sides, ("debits", "credits"), strict=True):
        columns: list[dict[str, int | None]] = [getattr(statement, part) for statement in years.values()]
        names = sorted(
            dict.fromkeys(name for column in columns for name in column),
            key=lambda name: name != "net_assets",
        )
        listed = [
            name for name in names if name in _ALWAYS or any(column.get(name, 0) != 0 for column in columns)
        ]
        for number, name in enumerate(listed):
            amounts: list[Cell] = [
                _amount(name, column[name], year, reconciliation) if name in column else None
                for year, column in zip(years, columns, strict=True)
            ]
            table.rows.append((None if number else side, label(name), *amounts))
            table.rows += _sub_account_rows([year.get(name, {}) for year in parts[: len(years)]])
        table.totals += (len(table.rows),)
        table.rows.append(
            (None if listed else side, TOTAL, *(Value("reserve", s.total) for s in years.values()))
        )
    return table


def _year_name(year: int | date) -> Text:
    return fiscal_year_name(year) if isinstance(year, int) else Text("To {day}", "{day}まで", day=year)


def _sub_account_rows(years: Sequence[Mapping[str, int]]) -> Iterator[Sequence[Cell]]:
    for name in dict.fromkeys(name for year in years for name in year):
        words = Text("– of which {name}", "　うち{name}", name=sub_account_label(name))
        yield None, words, *(Value("account_amount", year[name]) if name in year else None for year in years)


def _amount(name: str, yen: int | None, year: Year, reconciliation: str) -> Value:
    sheet = None if name in _EXPLAINED else reconciliation
    return Value(name, yen, bool(yen), year, _SIGNED_LINES.get(name), sheet)


def balance_sheet_table(sheet: Statement) -> Table:
    return statement_table(BALANCE_SHEET, {None: sheet})


def both_statements(found: Statements) -> list[Table]:
    names: tuple[Year, Year] = found.fiscal_year, found.previous_fiscal_year
    if found.fiscal_year == found.previous_fiscal_year:
        names = found.year_end, found.previous_year_end

    def by_year(current: Statement | None, previous: Statement | None) -> dict[Year, Statement]:
        return {year: sheet for year, sheet in zip(names, (current, previous), strict=True) if sheet}

    parts = found.sub_accounts, found.previous_sub_accounts
    title = Text("{what} at {day}", "{what}（{day}現在）", what=BALANCE_SHEET, day=found.year_end)
    tables = [statement_table(title, by_year(found.balance_sheet, found.previous_balance_sheet), parts=parts)]
    if not found.previous_income_statement:
        tables[0].notes.append(opening_note(found.previous_fiscal_year or found.fiscal_year))
    if found.income_statement:
        title = Text(
            "Income statement (損益計算書), {y}", "損益計算書（{y}）", y=fiscal_year_name(found.fiscal_year)
        )
        years = by_year(found.income_statement, found.previous_income_statement)
        tables.append(statement_table(title, years, _INCOME_SIDES, "surplus_by_income", parts))
    if found.final_balance_sheet:
        title = Text("Final balance sheet, at {day}", "終了時の貸借対照表（{day}現在）", day=found.terminated)
        tables.append(statement_table(title, {None: found.final_balance_sheet}))
    return tables


def reading_tables(lines: Sequence[ReadLine]) -> list[Table]:
    """Each line of a published statement beside what it was read as, the latest year first."""
    columns = (
        Text("As printed", "決算書の科目"),
        Text("Printed amount", "記載の金額"),
        Text("Read as", "読取り結果"),
        YEN,
    )
    tables = []
    for end in sorted({line.year_end for line in lines}, key=lambda end: end or date.min, reverse=True):
        title = Text("How the year to {end} was read", "{end}に終わる年度の読取り", end=end)
        rows: list[Sequence[Cell]] = [
            (
                line.words,
                line.printed,
                line.read_as,
                None if line.amount is None else Value("account_amount", line.amount),
            )
            for line in lines
            if line.year_end == end
        ]
        if end:
            tables.append(Table(title, columns, rows, key="reading", exact=True))
        else:
            title = Text("Lines that were not read", "読み込まなかった行")
            tables.append(Table(title, columns[:3], [row[:3] for row in rows], key="reading"))
    return tables


def statements_tables(found: Statements) -> list[Table]:
    return [
        heading(found),
        *both_statements(found),
        *map(worksheet_table, found.worksheets),
        *findings_table(found.findings),
    ]
