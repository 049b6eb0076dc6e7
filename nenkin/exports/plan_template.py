"""A plan's own workbook: accounts down the side, past years filled in, and next year's column ready.

It is laid out as a statement, and read back by the reader of statements: its past years are only checked.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from io import BytesIO
from typing import Any

from ledger.core.findings import UsageError
from ledger.core.glossary import MONEY, TERMS, Kind, choice_label
from ledger.core.text import Language, Text, fiscal_year_name, joined, verbatim
from ledger.events.event import UNIT_SIZE
from ledger.events.fiscal import Closing
from ledger.plan.evolve import Step
from ledger.plan.timeline import Timeline
from ledger.plan.years import appropriated_on, closed_years
from ledger.rules.chart import SIDE_NAMES, Side, account_named, chart
from nenkin.exports.input_cells import NUMBER_FORMATS, add_guide
from nenkin.exports.pages import HEADING_FILL, LINE, new_workbook, set_up_page
from nenkin.files.parsing.fields import shape_of
from nenkin.files.statements.vocabulary import UNKNOWN, meaning
from projections.viewpoint import Viewpoint

PAST_YEARS = 30

_STATEMENTS: tuple[tuple[Text, tuple[Side, Side]], ...] = (
    (Text("Balance sheet", "貸借対照表"), ("asset", "liability")),
    (Text("Income statement", "損益計算書"), ("cost", "income")),
)
_VALUATION = ("net_assets", "actuarial_liability", "special_contribution_pv")
_RISK = ("risk_contribution_pv", "deterioration_risk")
_RISK_SHARING = ("net_assets", "unadjusted_benefit_pv", "risk_sharing_contribution_pv")
_TESTS = ("minimum_funding", "discontinuance_rate", "members")
_BOOKED = ("reserve", "separate_reserve", "successor_reserve", "carried_deficit")
_ONLY_IF_USED = ("fund_deficit", "fund_surplus", "successor_reserve_increase", "successor_reserve_decrease")
_NUMBERS = (*MONEY, Kind.RATE, Kind.COUNT)
_INPUT_FILL = "#FFF9E5"


@dataclass(frozen=True, slots=True)
class _Year:
    """`values` are by field, or by heading and name for a sub-account."""

    end: date
    name: int
    unit: str
    values: Mapping[str | tuple[str, str], object]


def write_plan_template(view: Viewpoint, language: Language) -> bytes:
    books, timeline = view.books, view.timeline
    if books.ended:
        message = Text(
            "Plan {plan} ended on {day}, and has no next year.",
            "制度{plan}は{day}に終了しているため、次の年度はありません。",
            plan=view.plan.id,
            day=books.ended,
        )
        raise UsageError("plan_ended", message)
    marks = list(closed_years(timeline).values())[::-1][:PAST_YEARS]
    past = [_year(timeline, timeline.steps[index]) for index in marks]
    coming = _Year(books.years.next_end, books.years.name(books.years.next_end), past[0].unit, {})
    out = BytesIO()
    with new_workbook(out) as book:
        sheet = _Sheet(book, [coming, *past], language)
        sheet.begin(view)
        for title, sides in _STATEMENTS:
            sheet.title(title)
            for side in sides:
                _add_side(sheet, side, past)
        sheet.title(Text("Funding tests", "財政検証"))
        for name in _valuation_fields(view, timeline.steps[marks[0]]):
            sheet.line(_name(name), name, TERMS[name].kind)
        sheet.line(_name("appropriation_date"), "appropriation_date", Kind.DATE)
        add_guide(book, (*_GUIDE, *_left_out(timeline.steps[marks[0]])), language)
    return out.getvalue()


def _name(name: str) -> Text:
    return Text(TERMS[name].en, TERMS[name].ja)


def _year(timeline: Timeline, step: Step) -> _Year:
    event, books = step.entry.event, step.after
    values: dict[Any, Any] = {
        name: event.__dict__[name] for name in _scalar_fields() if event.__dict__.get(name) is not None
    }
    values |= {name: amount for name in _BOOKED if (amount := books.facts[name].yen)}
    if isinstance(event, Closing):
        if result := books.facts["surplus"].yen:
            values["surplus" if result > 0 else "deficit"] = abs(result)
        values |= event.accounts.headings() if event.accounts else {}
        values |= _whole_sub_accounts(event)
    size = event.unit_size
    amounts = (v for key, v in values.items() if isinstance(key, tuple) or TERMS[key].kind in MONEY)
    unit = event.unit if event.unit and all(amount % size == 0 for amount in amounts) else "円"
    values["appropriation_date"] = appropriated_on(timeline, books.year_end)
    return _Year(books.year_end, books.fiscal_year, unit, values)


def _whole_sub_accounts(event: Closing) -> dict[tuple[str, str], int]:
    """Those that make up their heading, under names that will be read back as they stand."""
    found: dict[tuple[str, str], int] = {}
    for heading, amount in event.accounts.headings().items() if event.accounts else ():
        assert event.accounts
        subs = [sub for sub in event.accounts.sub_accounts or () if sub.account_heading == heading]
        gap = abs(sum(sub.account_amount for sub in subs) - amount)
        if gap <= len(subs) * (event.unit_size - 1) and all(_reads_back(heading, sub.name) for sub in subs):
            for sub in subs:
                found[heading, sub.name] = found.get((heading, sub.name), 0) + sub.account_amount
    return found


def _reads_back(heading: str, name: str) -> bool:
    if account := account_named(name):
        return account.heading == heading and not account.is_heading
    return (
        name.replace("・", "").isalpha() and meaning(name) is UNKNOWN and not name.startswith(("うち", "内"))
    )


def _scalar_fields() -> Iterator[str]:
    for name, field in shape_of(Closing).fields.items():
        if field.kind in _NUMBERS and not field.many and not field.shape and name != "corrects":
            yield name


def _add_side(sheet: _Sheet, side: Side, past: list[_Year]) -> None:
    used = dict.fromkeys(key for year in past for key in year.values)
    sheet.side(SIDE_NAMES[side])
    for account in chart().values():
        name = account.name
        if account.side != side or not account.is_heading or name in _VALUATION:
            continue
        if name in used or name not in _ONLY_IF_USED:
            sheet.line(_name(name), name, Kind.SIGNED)
        for key in (key for key in used if isinstance(key, tuple) and key[0] == name):
            sheet.line(verbatim(f"\u3000{key[1]}"), key, Kind.SIGNED)


def _valuation_fields(view: Viewpoint, last: Step) -> list[str]:
    kind, stated = view.books.kind, last.entry.event.__dict__
    usual = _RISK_SHARING if kind == "risk_sharing" else _VALUATION + (_RISK if kind == "ordinary" else ())
    again = (name for name in _scalar_fields() if stated.get(name) is not None and name not in _BOOKED)
    return list(dict.fromkeys((*usual, *_TESTS, *again)))


def _left_out(last: Step) -> Iterator[Text]:
    """Lists and choices have no line in a statement."""
    event, lines = (
        last.entry.event,
        {*_scalar_fields(), "plan", "type", "date", "unit", "accounts", "reported"},
    )
    lines |= {"note", "reason", "corrects", "correction_reason", "census_sha256", "valuation_basis"}
    if isinstance(event, Closing) and (names := [name for name in event.stated() if name not in lines]):
        yield Text(
            "Last year's closing also stated {names}, which this sheet cannot hold. If they apply again, use the form.",
            "前年度の決算には{names}の入力がありますが、このシートには入力できません。今年度も必要なら、Web画面の決算の入力を使ってください。",
            names=joined(TERMS[name].label for name in names),
        )


class _Sheet:
    def __init__(self, book: Any, years: list[_Year], language: Language) -> None:
        self.book, self.years, self.language, self.row = book, years, language, 0
        self.sheet = sheet = book.add_worksheet(Text("Closing", "決算").render(language))
        self._formats: dict[str, object] = {}
        sheet.set_column(0, 0, 34 if language == "ja" else 50)
        sheet.set_column(1, len(years), 22)
        sheet.hide_gridlines(2)
        set_up_page(sheet, 34 + 22 * min(len(years), 4))
        sheet.fit_to_pages(-(-len(years) // 4), 0)
        sheet.repeat_columns(0)

    def _format(self, **properties: object) -> object:
        key = repr(properties)
        if key not in self._formats:
            self._formats[key] = self.book.add_format({"border": 1, "border_color": "#BFC5CC"} | properties)
        return self._formats[key]

    def _words(self, column: int, words: Text, form: object = None) -> None:
        self.sheet.write_string(self.row, column, words.render(self.language), form)

    def begin(self, view: Viewpoint) -> None:
        # A row that begins with # is not read, whatever the plan is called.
        said = Text(
            "# {name}: fill in the yellow column",
            "# {name}　黄色の列に入力してください",
            name=view.books.terms.name,
        )
        self._words(0, said, self.book.add_format({"bold": True, "font_size": 12}))
        self.row = 1
        self._words(0, Text("Plan to record in", "記録先の制度"))
        self._words(1, verbatim(view.plan.id))
        self.row = 2
        head = self._format(
            bold=True, bg_color=HEADING_FILL, text_wrap=True, align="center", valign="vcenter"
        )
        self.sheet.set_row(2, 2 * LINE + 4)
        self._words(0, Text("Account", "科目"), head)
        for column, year in enumerate(self.years, 1):
            day = Text(str(year.end), f"{year.end.year}年{year.end.month}月{year.end.day}日現在")
            self._words(
                column, Text("{y}\n({d})", "{y}\n（{d}）", y=fiscal_year_name(year.name), d=day), head
            )
        self.row = 3
        self._words(0, Text("Unit", "単位"), head)
        for column, year in enumerate(self.years, 1):
            form = self._format(align="center", bg_color=_INPUT_FILL if column == 1 else HEADING_FILL)
            self._words(column, verbatim(year.unit), form)
        units = [choice_label("unit", unit).render("ja") for unit in UNIT_SIZE]
        self.sheet.data_validation(3, 1, 3, 1, {"validate": "list", "source": units})
        self.row = 4
        self.sheet.freeze_panes(4, 2)
        self.sheet.repeat_rows(2, 3)

    def title(self, words: Text) -> None:
        self._across(words, self._format(bold=True, bg_color="#1F3A5F", font_color="white", border=0))

    def side(self, words: Text) -> None:
        self._across(words, self._format(bold=True, bg_color=HEADING_FILL, border=0))

    def _across(self, words: Text, form: object) -> None:
        self._words(0, words, form)
        for column in range(1, len(self.years) + 1):
            self.sheet.write_blank(self.row, column, None, form)
        self.row += 1

    def line(self, words: Text, key: str | tuple[str, str], kind: Kind) -> None:
        self._words(0, words, self._format())
        for column, year in enumerate(self.years, 1):
            colours = {"bg_color": _INPUT_FILL} if column == 1 else {"font_color": "#555555"}
            form = self._format(num_format=NUMBER_FORMATS.get(kind, "#,##0"), **colours)
            value = year.values.get(key)
            if isinstance(value, int) and kind in MONEY:
                value //= UNIT_SIZE[year.unit]
            self.sheet.write(self.row, column, float(value) if isinstance(value, Decimal) else value, form)
        self.row += 1


_GUIDE = (
    Text(
        "Fill in the yellow column from the report, after choosing its unit. Leave blank what the report does not have.",
        "黄色の列の単位を選んでから、決算書の数値を入力します。決算書にない科目は空欄のままにします。",
    ),
    Text(
        "Give the asset accounts or the 純資産額, and the 責任準備金 or the 数理債務. Whatever else you give is checked.",
        "資産の科目か純資産額のどちらかと、責任準備金か数理債務のどちらかは必要です。両方を入力すると、互いに照合します。",
    ),
    Text(
        "Add a row for any other account, by the name that the report gives it. A row named 合計 under a side is checked.",
        "ほかの科目は、行を挿入して決算書の科目名のまま入力できます。各勘定の末尾に「合計」の行を加えると、合計も照合します。",
    ),
    Text(
        "Upload the file in the web app, or run: nenkin record FILE. Only the new year is added; past years are checked.",
        "保存して、Web画面の「決算書・ファイルから記録」か、「nenkin record ファイル名」で記録します。"
        "追加されるのは新しい年度だけで、過年度の列は帳簿との照合に使います。",
    ),
    Text(
        "Once the 剰余金処分 is decided, enter its date and upload the same file again.",
        "剰余金処分が決まったら、剰余金処分日を入力して、同じファイルをもう一度記録してください。",
    ),
)
