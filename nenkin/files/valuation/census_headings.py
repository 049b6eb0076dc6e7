"""What the columns of a census are called: our own names, a personnel system's, and the basis's map of them."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import partial

from ledger.actuarial.census import FORMS, SEXES, STATUSES
from ledger.core.findings import Problem
from ledger.core.glossary import TERMS, field_label
from ledger.core.text import Text
from nenkin.files.parsing.dates import parse_date
from nenkin.files.parsing.fields import Field, Shape, unknown_name, unreadable
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.parsing.values import key_of, parse_choice, parse_text
from nenkin.files.source import folded
from nenkin.files.tables.column_sheet import Layout, Parser
from nenkin.files.tables.headings import Heading
from nenkin.files.valuation.basis_checks import Checker
from nenkin.files.valuation.basis_fields import CensusPart, StatedBasis

# A column that counts in months, and the one that it is added to or stands for.
IN_MONTHS = {
    "service_months": "service",
    "past_service_months": "past_service",
    "guarantee_months": "guarantee_years",
    "remaining_guarantee_months": "remaining_guarantee",
}
_OPTIONS = {"sex": SEXES, "status": STATUSES, "pension_form": FORMS}
_IGNORED = ("member_name", "note", "remarks")
_NAMES = (
    "member_id",
    "section",
    "sex",
    "age",
    "birth_date",
    "status",
    "service",
    "entry_date",
    "past_service",
    "salary",
    "average_salary",
    "points",
    "yearly_points",
    "account_balance",
    "unrevalued_balance",
    "member_funded",
    "member_reserve",
    "annual_pension",
    "monthly_pension",
    "deferred_lump_sum",
    "guarantee_years",
    "remaining_guarantee",
    "guarantee_end",
    "pension_start",
    "start_age",
    "pension_form",
)
_FIELDS = [
    Field(name, TERMS[name].kind, name == "sex", options=_OPTIONS.get(name, ()))
    for name in (*_NAMES, *IN_MONTHS, *_IGNORED)
]
_MONTH_MARKS = (
    "(月)",
    "(月数)",
    "(か月)",
    "(ヶ月)",
    "(ケ月)",
    "(カ月)",
    "(ヵ月)",
    "(単位:月)",
    "月数",
    "(months)",
)
# The plan's own number, date and period come before the employer's, and a word before its code.
_SECOND_CHOICE = re.compile(r"^(?:社員|従業員|職員|整理|入社|勤続)|^番号$|コード$")
_SKIP = ("skip", "読み込まない")
LEFT_OUT = -1  # the status of a row that the basis says to skip
LEAVING = re.compile("退職|退社|喪失|脱退|死亡|失権|termination|leaving|exit|death", re.IGNORECASE)

# Columns that say the same thing in another way.
_FAMILIES = (
    {"age", "birth_date"},
    {"service", "service_months", "entry_date"},
    {"annual_pension", "monthly_pension"},
    {"past_service", "past_service_months"},
    {"guarantee_years", "guarantee_months"},
    {"remaining_guarantee", "remaining_guarantee_months"},
)
# Without one of these a census is still valued, so a column that is passed over would change a figure unseen.
_OPTIONAL = {
    "past_service",
    "unrevalued_balance",
    "member_reserve",
    "deferred_lump_sum",
    "guarantee_years",
    "remaining_guarantee",
    "guarantee_end",
    "pension_start",
    "start_age",
    "pension_form",
}


def _our_shape() -> Shape:
    shape = Shape.of(_FIELDS)
    marks = {name: dict.fromkeys(_MONTH_MARKS, months) for months, name in IN_MONTHS.items()}
    marks["annual_pension"] = {"(年額)": "annual_pension"}
    marks["annual_pension"] |= dict.fromkeys(("(月額)", "(月)", "(monthly)"), "monthly_pension")
    marks["salary"] = dict.fromkeys(("(月額)", "(月)", "(monthly)"), "salary")
    marked = {
        spelling + key_of(mark): meant
        for spelling, name in shape.names.items()
        for mark, meant in marks.get(name, {}).items()
    }
    return Shape(shape.fields, marked | shape.names, shape.required)


SHAPE = _our_shape()


@dataclass(frozen=True, slots=True)
class _Mapped(Shape):
    """The basis's map comes before our own names."""

    mapped: dict[str, str]

    def find(self, key: str) -> Field | None:
        return self.fields[name] if (name := self.mapped.get(key_of(key))) else Shape.find(self, key)


@dataclass(frozen=True, slots=True)
class Dialect:
    """How one office writes its census: headings and codes by their keys, and what a file leaves unsaid."""

    headings: dict[str, str] = field(default_factory=dict)
    codes: dict[tuple[str, str], int] = field(default_factory=dict)
    parts: tuple[CensusPart, ...] = ()

    def layout(self, sections: list[str]) -> Layout:
        parsers: dict[str, Parser] = {
            name: partial(self._choice, name, sections) for name in (*_OPTIONS, "section")
        }
        return Layout(
            _Mapped(SHAPE.fields, SHAPE.names, SHAPE.required, self.headings),
            ("member_id",),
            parsers | {"pension_start": _month, "guarantee_end": _month},
            ("member_id",),
            _IGNORED,
            partial(_misspelling, len(sections) > 1),
            lambda words: key_of(words) not in self.headings and bool(_SECOND_CHOICE.search(words)),
        )

    def _choice(self, name: str, sections: list[str], cell: object) -> float:
        found = self.codes.get((name, _code(cell)))
        try:
            return meaning(name, sections, cell) if found is None else found
        except Unreadable as error:
            raise Unreadable(
                error.code,
                "{why}. A code of your own can be explained in the basis's {codes}",
                "{why}。独自のコードは、評価の前提の{codes}で読み替えられます",
                why=error.reason,
                codes=field_label("census_codes"),
            ) from None


def _code(cell: object) -> str:
    """A spreadsheet drops the leading zeros that a personnel system writes."""
    text = key_of(parse_text(cell))
    return text.lstrip("0") or "0" if text.isdecimal() else text


def meaning(name: str, sections: list[str], cell: object) -> int:
    """The position of a choice, or of a section."""
    if name != "section":
        # Some systems write a code and its word together, as 1:男.
        word = re.sub(r"^[0-9]{1,2}[:.]?(?=[^ -~])", "", _code(cell)) if name == "sex" else parse_text(cell)
        return _OPTIONS[name].index(parse_choice(name, _OPTIONS[name], word))
    keys = [key_of(section) for section in sections]
    if (key := key_of(parse_text(cell))) not in keys:
        raise Unreadable(
            "unknown_section",
            "the basis has no such section. It has: {names}",
            "評価の前提にない給付区分です。定義されているのは次のとおりです: {names}",
            names=", ".join(sections) or "-",
        )
    return keys.index(key)


def _month(cell: object) -> float:
    """A date, or a year and month such as 2016/4, 201604, H28.4 or H2804: the first day of that month."""
    text = folded(parse_text(cell)).replace(" ", "").upper()
    if not text.strip("0") or not text.strip("9"):
        return float("nan")  # how a fixed-width export writes no date
    if re.fullmatch(r"[345][0-9]{2}(?:0[1-9]|1[0-2])", text):
        raise Unreadable(
            "not_a_date",
            "it could be an era's year and month, or a spreadsheet's day number. Write it as 2016/4 or H28.4",
            "和暦の年月か、表計算ソフトの日付のシリアル値か分かりません。2016/4 や H28.4 のように入力してください",
        )
    if re.fullmatch(r"[0-9]{6}|[RHST][0-9]{4}", text):
        cell = text + "01"
    elif re.fullmatch(r"[0-9]{4}\.1", text) or (isinstance(cell, float) and cell % 1):
        raise Unreadable(
            "not_a_date",
            "as a number, January and October look alike. Write it as 2016/10",
            "数値では1月と10月を区別できません。2016/10 のように入力してください",
        )
    elif re.fullmatch(r"(?:[0-9]{4}|[^0-9]{1,2}\.?(?:[0-9]{1,2}|元))[-/.年][0-9]{1,2}月?", text):
        cell = text.removesuffix("月") + "/1"
    return parse_date(cell).replace(day=1).toordinal()


def _misspelling(several_sections: bool, found: Heading, present: Collection[str]) -> Problem | None:
    """An export has many columns that are none of ours. One that is nearly ours must not be passed over."""
    key = key_of(re.sub(r"\(.*\)$", "", found.words)) or key_of(found.words)
    if LEAVING.search(key) and not key.isascii():
        return None
    covered = {*present, *_IGNORED, *(() if several_sections else ("section",))}
    covered |= {"start_age"} if "pension_start" in covered else set()
    covered.update(*(family for family in _FAMILIES if family & covered))
    for spelling, name in SHAPE.names.items():
        if name in _IGNORED or (name in covered and not key.isascii()):
            continue
        within = name in _OPTIONAL and name not in covered and len(spelling) >= 4 and spelling in key
        if within or (key == spelling and name not in covered) or _one_slip_apart(key, spelling):
            message = Text(
                "“{heading}” looks like {field}. Correct the heading, or say in the basis's {columns} "
                "whether to read it as that or to skip it.",
                "「{heading}」は{field}の誤りではありませんか。見出しを直すか、この列を読み込むかどうかを"
                "評価の前提の{columns}に入力してください。",
                heading=found.words[:60],
                field=field_label(name),
                columns=field_label("census_columns"),
            )
            return Problem("unknown_field", message, place=found.place)
    return None


def _one_slip_apart(a: str, b: str) -> bool:
    """By one character changed, added or dropped, or two swapped. Short words differ so by chance."""
    if a == b or min(len(a), len(b)) < (5 if a.isascii() else 3):
        return False
    same = next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    a, b = a[same:], b[same:]
    return a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[:2][::-1] and a[2:] == b[2:])


def dialect_of(check: Checker, stated: StatedBasis) -> Dialect:
    sections = [section.name for section in stated.sections or ()]
    dialect = Dialect(parts=stated.census_parts or ())

    def column(item: Checker, words: str) -> str:
        found = SHAPE.find(words)
        if found is None:
            item.object("unknown_field", "read_as", unknown_name(words, SHAPE))
        return found.name if found else "note"

    def choice(item: Checker, at: str, name: str, words: str) -> int:
        try:
            return meaning(name, sections, words)
        except Unreadable as error:
            item.object(error.code, at, unreadable(error, words, None, at, name).message)
            return 0

    twice = Text("This is in the list twice.", "同じものが一覧に2回あります。")
    for item, mapped in zip(check.inside("census_columns"), stated.census_columns or (), strict=True):
        if (key := key_of(mapped.census_heading)) in dialect.headings:
            item.object("duplicate_row", "census_heading", twice)
        dialect.headings[key] = "note" if key_of(mapped.read_as) in _SKIP else column(item, mapped.read_as)
    for item, code in zip(check.inside("census_codes"), stated.census_codes or (), strict=True):
        name = column(item, code.read_as)
        if (name, _code(code.census_code)) in dialect.codes:
            item.object("duplicate_row", "census_code", twice)
        if name == "status" and key_of(code.code_meaning) in _SKIP:
            dialect.codes[name, _code(code.census_code)] = LEFT_OUT
        elif name in (*_OPTIONS, "section"):
            dialect.codes[name, _code(code.census_code)] = choice(
                item, "code_meaning", name, code.code_meaning
            )
        elif SHAPE.find(code.read_as):
            message = Text(
                "Codes can stand for a sex, a status, a form of pension or a section.",
                "コードを読み替えられるのは、性別、区分、年金の種類、給付区分です。",
            )
            item.object("unknown_choice", "read_as", message)
    for item, part in zip(check.inside("census_parts"), dialect.parts, strict=True):
        if part.section is not None:
            choice(item, "section", "section", part.section)
    return dialect
