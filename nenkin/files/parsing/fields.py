"""From loosely written fields to a typed model, with every mistake listed.

The model says which fields exist and the glossary says what each is called and how it is read.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel

from ledger.core.findings import Problem
from ledger.core.glossary import TERMS, Kind, field_label, plain
from ledger.core.text import Text, joined
from ledger.events.accounts import Accounts
from ledger.plan.books import FIGURES
from ledger.rules.chart import account_named
from nenkin.files.parsing.cells import Flawed
from nenkin.files.parsing.dates import parse_fiscal_year
from nenkin.files.parsing.numbers import Unreadable, parse_yen
from nenkin.files.parsing.values import (
    choices_of,
    is_blank,
    key_of,
    parse_choice,
    parse_plan_id,
    parse_text,
    parse_value,
    spellings,
)
from nenkin.files.source import Located, Pairs, folded

Model = TypeVar("Model", bound=BaseModel)

REPORTABLE = (*FIGURES, "standard")
MAX_BASIS_TEXT = 200_000
MAX_ITEMS = 2000
# These were taken at any length, so only the size of an event or a file bounds them.
_LISTS_OF_RELEASE_1 = frozenset(
    (
        *("prior_discontinuance_ratios", "prior_return_differences", "prior_market_yields"),
        *("sections", "steps", "projected_benefits", "projected_minimum_funding"),
        *("holdings", "treated_as_mix", "index_history", "risk_classes", "correlations"),
        *("age_bands", "improvements"),
    )
)

_SCALED = (Kind.YEN, Kind.SIGNED)
_LIST_SEPARATOR = re.compile(r"[;、\n]|,(?![0-9]{3}(?![0-9.%]))")
# 100,200 may be one value or two, unless the cell separates its values in another way.
_ONE_OR_MANY = re.compile(r"[-△▲]?[0-9]{1,3}(,[1-9][0-9]{2})+")
_KINDS = re.compile(
    "未払|未収|前払|前受|増加|減少|増減|取崩|積増|処理|受入|繰入|受換|移換|戻入|調整|payable|receivable|increase|decrease"
)
_SIDES = (
    "収益|収入|income",
    "損失|支出|費|loss|cost|fee",
    "資産|asset",
    "負債|債務|liabilit",
    "不足|deficit",
    "剰余|surplus",
)
_OTHER_SEPARATOR = re.compile(r"[;、\n]|, ")


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    kind: Kind
    required: bool = False
    many: bool = False
    options: tuple[str, ...] = ()
    model: type[BaseModel] | None = None

    @property
    def shape(self) -> Shape | None:
        """Of the fields inside it, if it is a group."""
        return reported_shape() if self.name == "reported" else shape_of(self.model) if self.model else None


@dataclass(frozen=True, slots=True)
class Shape:
    fields: dict[str, Field]
    names: dict[str, str]  # by every spelling
    required: tuple[str, ...]

    @classmethod
    def of(cls, fields: list[Field]) -> Shape:
        names = spellings((field.name, TERMS[field.name]) for field in fields)
        return cls({f.name: f for f in fields}, names, tuple(f.name for f in fields if f.required))

    def find(self, key: str) -> Field | None:
        return self.fields.get(key) or self.fields.get(self.names.get(key_of(key), ""))


@cache
def shape_of(model: type[BaseModel]) -> Shape:
    fields = []
    for name, info in model.model_fields.items():
        annotation = _without_none(info.annotation)
        many = get_origin(annotation) is tuple
        if many:
            annotation = _without_none(get_args(annotation)[0])
        options = get_args(annotation) if get_origin(annotation) is Literal else ()
        nested = annotation if isinstance(annotation, type) and issubclass(annotation, BaseModel) else None
        fields.append(Field(name, TERMS[name].kind, info.is_required(), many, options, nested))
    return Shape.of(fields)


@cache
def reported_shape() -> Shape:
    """Any published figure may be reported, and 当年度不足金 as a positive number."""
    kinds = {name: TERMS[name].kind for name in (*REPORTABLE, "deficit")} | {"deficit": Kind.SIGNED}
    return Shape.of([Field(name, kind, options=choices_of(name)) for name, kind in kinds.items()])


def _without_none(annotation: Any) -> Any:
    if get_origin(annotation) in (Union, UnionType):
        return next(arg for arg in get_args(annotation) if arg is not NoneType)
    return annotation


def unwrap(value: object, place: Text) -> tuple[object, Text]:
    return (value.value, value.place) if isinstance(value, Located) else (value, place)


class Named(NamedTuple):
    """An amount that was read, and the unit that its own text names."""

    path: str
    yen: int
    unit: int | None


class FieldReader:
    """Reads one event, or one other document. `cells` gathers the place of each field by its path."""

    def __init__(self, unit: int = 1) -> None:
        self.unit = unit
        self.problems: list[Problem] = []
        self.cells: dict[str, Text] = {}
        self.named: list[Named] = []

    def implied_unit(self) -> int:
        """The unit to which the amounts were rounded, if they name it themselves: the coarsest.

        A short one such as 3億円 may as well be exact, and counts only if all its neighbours are as coarse.
        """
        if not any(each.unit for each in self.named):
            return 1
        reported = [each for each in self.named if each.path.startswith("reported.")]
        finest = min((each.unit or 1 for each in reported or self.named), default=1)
        return max(
            [finest, *(each.unit for each in self.named if each.unit and abs(each.yen) >= 100 * each.unit)]
        )

    def model(self, model: type[Model], value: object, place: Text, path: str = "") -> Model | None:
        known = len(self.problems)
        if model is Accounts and isinstance(value, Pairs):
            value = _with_sub_accounts(value, place)
        values = self.group(shape_of(model), value, place, path)
        return model.model_validate(values) if len(self.problems) == known else None

    def group(self, shape: Shape, pairs: object, place: Text, path: str = "") -> dict[str, Any]:
        if not isinstance(pairs, Pairs):
            message = Text("Names and values are expected here.", "ここには項目名と値の組を入力します。")
            self.problems.append(Problem("not_a_group", message, field=path.rstrip(".") or None, place=place))
            return {}
        values: dict[str, Any] = {}
        given = self._gather(shape, pairs, place, path)
        for name, (value, cell) in given.items():
            if cell is not place:
                self.cells[path + name] = cell
            parsed = self._field(shape.fields[name], value, cell, path + name)
            if parsed is not None:
                values[name] = parsed
        for name in shape.required:
            if name not in given:
                self.problems.append(Problem("missing_field", required(name), field=path + name, place=place))
        return values

    def _gather(self, shape: Shape, pairs: Pairs, place: Text, path: str) -> dict[str, tuple[object, Text]]:
        """By field. A dotted key, as a table's column has, goes into the group that it names."""
        given: dict[str, tuple[object, Text]] = {}
        seen: set[str] = set()
        dotted: dict[str, Pairs] = {}
        for key, located in pairs:
            value, cell = unwrap(located, place)
            field, rest = shape.find(key), ""
            if field is None:
                head, _, rest = folded(key).partition(".")
                field = shape.find(head)
            if field is None or (rest and field.kind is not Kind.GROUP and not field.many):
                self.problems.append(
                    Problem("unknown_field", unknown_name(key, shape), field=path + key, place=cell)
                )
            elif field.name in seen and not (rest and field.name in dotted):
                self.problems.append(
                    Problem("duplicate_field", given_twice(field.name), field=path + key, place=cell)
                )
            else:
                seen.add(field.name)
                if rest:
                    inner = dotted.setdefault(field.name, Pairs())
                    if not is_blank(value):
                        inner.append((rest, Located(value, cell)))
                        given.setdefault(field.name, (inner, cell))
                elif not is_blank(value, field.kind):
                    given[field.name] = value, cell
        return given

    def _field(self, field: Field, value: object, place: Text, path: str) -> object:
        if field.name == "reported":
            return self._reported(value, place, f"{path}.")
        if not field.many:
            return self._one(field, value, place, path)
        items = [unwrap(item, place) for item in list_items(value)]
        if len(items) > MAX_ITEMS and field.name not in _LISTS_OF_RELEASE_1:
            message = Text(
                "The list has {n:,} items, and the limit is {most:,}.",
                "件数が{n:,}件あります。上限は{most:,}件です。",
                n=len(items),
                most=MAX_ITEMS,
            )
            self.problems.append(Problem("too_long", message, field=path, place=place))
            return None
        return tuple(self._one(field, item, at, f"{path}.{n}") for n, (item, at) in enumerate(items, 1))

    def _one(self, field: Field, value: object, place: Text, path: str) -> object:
        if field.model:
            return self.model(field.model, value, place, f"{path}.")
        try:
            if isinstance(value, Flawed):
                raise value.error
            if field.options:
                return parse_choice(field.name, field.options, value)
            if field.name == "plan" and not isinstance(value, list):
                return parse_plan_id(value)
            if field.name == "fiscal_year":
                return parse_fiscal_year(value)
            if field.name == "valuation_basis":
                return parse_text(value, MAX_BASIS_TEXT)
            if field.kind in _SCALED and not isinstance(value, list):
                amount, own_unit = parse_yen(value, self.unit, signed=field.kind is Kind.SIGNED)
                if amount:
                    self.named.append(Named(path, amount, own_unit))
                return amount
            return parse_value(field.kind, value, self.unit)
        except Unreadable as error:
            self.problems.append(unreadable(error, value, place, path, field.name))
            return None

    def _reported(self, value: object, place: Text, path: str) -> dict[str, object] | None:
        figures = self.group(reported_shape(), value, place, path)
        deficit = figures.pop("deficit", None)
        if deficit and figures.get("surplus"):
            message = Text(
                "A year has a surplus (当年度剰余金) or a deficit (当年度不足金), not both.",
                "当年度剰余金と当年度不足金の両方に金額があります。",
            )
            self.problems.append(Problem("duplicate_field", message, field=f"{path}deficit", place=place))
        elif deficit is not None and not figures.get("surplus"):
            figures["surplus"] = -abs(deficit)  # statements print a deficit with or without its △
        return {name: plain(figures[name]) for name in REPORTABLE if name in figures} or None


def _with_sub_accounts(pairs: Pairs, place: Text) -> Pairs:
    """Any name of the chart may stand among the accounts."""
    kept, subs = Pairs(), list[object]()
    for key, cell in pairs:
        account = None if shape_of(Accounts).find(key) else account_named(key)
        if account is None or account.heading not in Accounts.model_fields:
            kept.append((key, cell))
        elif account.is_heading:
            kept.append((account.name, cell))
        elif not is_blank(unwrap(cell, place)[0], Kind.YEN):
            subs.append(
                Pairs([("account_heading", account.heading), ("name", account.ja), ("account_amount", cell)])
            )
    return Pairs([*kept, ("sub_accounts", subs)]) if subs else kept


def list_items(value: object) -> list[object]:
    """A list as such, as numbered columns (`x.1.name`), or as one cell with commas."""
    if isinstance(value, Pairs):
        numbered: dict[int, object] = {}
        for key, item in value:
            index, _, rest = key.partition(".")
            if not index.isdecimal():
                return [value]
            group = numbered.setdefault(int(index), Pairs() if rest else item)
            if rest and isinstance(group, Pairs):
                group.append((rest, item))
        return [numbered[index] for index in sorted(numbered)]
    if isinstance(value, str):
        parts = [part for part in _LIST_SEPARATOR.split(folded(value)) if part.strip()]
        if any(map(_ONE_OR_MANY.fullmatch, parts)) and not _OTHER_SEPARATOR.search(folded(value)):
            why = Unreadable(
                "misplaced_comma",
                "its commas may separate values or digits. Put ; after each value",
                "カンマが値の区切りか桁区切りか分かりません。値ごとに「;」を後ろに付けてください",
            )
            return [Flawed(value, why)]
        return list(parts)
    return value if isinstance(value, list) else [value]


def unreadable(error: Unreadable, value: object, place: Text | None, path: str, name: str) -> Problem:
    shown = "…" if isinstance(value, list) else "" if value is None else str(value)
    message = Text(
        "“{value}” cannot be the {term}: {why}.",
        "{term}の「{value}」: {why}。",
        value=shown if len(shown) <= 60 else shown[:60] + "…",
        term=TERMS[name].label,
        why=error.reason,
    )
    return Problem(error.code, message, field=path, place=place)


def unknown_name(key: str, shape: Shape) -> Text:
    key = key[:60]
    if "reported" in shape.fields and (figure := reported_shape().find(key)):
        return Text(
            "The ledger calculates {field}. To have the actuary's figure checked, put it under `reported`.",
            "{field}は帳簿が計算する値です。報告書の値と照合するには、報告値（reported）の下に入力します。",
            field=field_label(figure.name),
        )
    if (account := account_named(key)) and account.heading in Accounts.model_fields:
        return Text(
            "{name} is an account. It belongs under the accounts (勘定科目) of a closing (決算).",
            "{name}は勘定科目です。決算の「勘定科目」にだけ入力できます。",
            name=account.ja,
        )
    alike = (
        words for words, name in shape.names.items() if name in TERMS and _of_one_kind(key_of(key), words)
    )
    for near in get_close_matches(key_of(key), list(alike), n=1, cutoff=0.6):
        return Text(
            "There is no field “{key}” here. Did you mean {near}?",
            "ここに「{key}」という項目はありません。{near}ではありませんか。",
            key=key,
            near=field_label(shape.names[near]),
        )
    return Text("There is no field “{key}” here.", "ここに「{key}」という項目はありません。", key=key)


def _of_one_kind(typed: str, known: str) -> bool:
    """未払給付費 is a debt and 給付費 a cost; 受入金 comes in and 繰入金 goes out. Neither is a slip for the other."""
    return set(_KINDS.findall(typed)) == set(_KINDS.findall(known)) and all(
        not re.search(side, typed) or re.search(side, known) for side in _SIDES
    )


def unknown_heading(words: str, shape: Shape, place: Text) -> Problem:
    message = Text(
        "{said} To have it ignored, begin its heading with #.",
        "{said}読み込まない項目は、見出しの先頭に # を付けてください。",
        said=unknown_name(words, shape),
    )
    return Problem("unknown_field", message, place=place)


def required(name: str) -> Text:
    return Text("{field} is required.", "{field}の入力が必要です。", field=field_label(name))


def given_twice(name: str) -> Text:
    return Text("{field} is given twice.", "{field}が2回入力されています。", field=field_label(name))


def no_table(names: Iterable[str]) -> Text:
    return Text(
        "No table with the expected headings was found: {names}.",
        "必要な見出しのある表が見つかりません: {names}。",
        names=joined(map(field_label, dict.fromkeys(names))),
    )
