"""An event's form, laid out from its model: the usual fields first, and the rest folded away."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from ledger.core.findings import Problem
from ledger.core.glossary import TERMS, Kind, choice_label, label, percent
from ledger.core.text import Text, joined, verbatim
from ledger.events.fiscal import STATED_TYPES, UNIT_SIZE
from ledger.events.parts import RiskInputs, Terms, YearEndInputs
from nenkin.files.parsing.fields import Field, Shape, shape_of
from nenkin.files.parsing.numbers import canonical
from nenkin.views.hints import HINTS, KIND_HINTS
from nenkin.views.tables import ITEM, Table

_USUAL: dict[str, tuple[str, ...]] = {
    "opening": (
        "plan",
        "name",
        "date",
        "standard",
        "unit",
        "net_assets",
        "actuarial_liability",
        "special_contribution_pv",
        "risk_contribution_pv",
        "deterioration_risk",
        "separate_reserve",
        "carried_deficit",
        "minimum_funding",
        "interest_rate",
        "members",
        "payroll",
        "base_date",
    ),
    "closing": (
        "date",
        "unit",
        "net_assets",
        "actuarial_liability",
        "special_contribution_pv",
        "risk_contribution_pv",
        "minimum_funding",
        "members",
        "payroll",
        "reported.reserve",
        "reported.surplus",
    ),
    "appropriation": ("date",),
    "recalculation": (
        "date",
        "base_date",
        "trigger",
        "unit",
        "interest_rate",
        "benefit_pv",
        "normal_contribution_pv",
        "actuarial_liability",
        "deterioration_risk",
        "retained_reserve",
        "top_up",
        "risk_funding",
    ),
    "reserve_drawdown": ("date", "unit", "amount", "reason"),
    "reserve_top_up": ("date", "unit", "amount", "reason"),
    "contribution_change": ("date", "reason", "unit", "shortfall_contribution"),
    "terms_change": ("date", "reason", "next_year_end", *Terms.model_fields),
    "recalculation_waiver": ("date", "trigger", "reason"),
    "plan_transfer": (
        "date",
        "direction",
        "kind",
        "counterpart",
        "unit",
        "amount",
        "separate_reserve",
        "carried_deficit",
        "reason",
    ),
    "employer_exit": ("date", "employer", "method", "exit_share", "unit", "reason"),
    "termination": ("date", "unit", "net_assets", "minimum_funding", "reason"),
    "void": ("date", "reason"),
    "sign_off": ("fiscal_year", "role", "by", "date", "note"),
    "report_filing": ("fiscal_year", "date", "note"),
    "shortfall_payment": ("fiscal_year", "date", "unit", "amount", "note"),
    "lump_sum_payment": ("settles", "date", "unit", "amount", "note"),
}
_CHECKED: dict[str, tuple[str, ...]] = {
    "opening": ("reserve",),
    "closing": (
        "reserve",
        "surplus",
        "risk_adequacy",
        "additional_contribution_pv",
        "going_concern_ratio",
        "discontinuance_ratio",
    ),
    "recalculation": ("past_service_liability", "risk_funding_cap", "annual_special_contribution", "reserve"),
    "appropriation": ("separate_reserve", "carried_deficit"),
}
_SET_BY_THE_PAGE = ("type", "plan", "corrects", "voids", "correction_reason")
_THEMES = (
    (Terms, Text("The plan's terms", "規約の定め")),
    (YearEndInputs, Text("More for the funding tests", "財政検証の追加項目")),
    (RiskInputs, Text("The risk from the asset mix", "資産構成による財政悪化リスク相当額")),
)
_OTHER = Text("Other fields", "その他の項目")
_SPARE_ROWS = 2

_NONE_IF_BLANK = Text("Blank means none (0).", "空欄なら、ないもの（0円）とします。")
_SCHEDULED = Text(
    "Blank: from the schedule below, and without one 0.",
    "空欄なら下の掛金の欄から計算し、その入力もなければ0円とします。",
)
# Where the hint that all events share would mislead.
_OWN_HINTS = {
    ("opening", "special_contribution_pv"): _SCHEDULED,
    ("opening", "risk_contribution_pv"): _SCHEDULED,
    ("opening", "separate_reserve"): joined([HINTS["separate_reserve"], _NONE_IF_BLANK], " ", ""),
    ("opening", "carried_deficit"): joined([HINTS["carried_deficit"], _NONE_IF_BLANK], " ", ""),
    ("opening", "deterioration_risk"): Text(
        "As set by the last 財政計算. Blank on the old standard.",
        "前回の財政計算で定めた額です。旧基準では空欄にします。",
    ),
    ("opening", "base_date"): Text("That of the last 財政計算.", "前回の財政計算の基準日です。"),
    ("recalculation", "base_date"): Text("Usually the last year-end.", "通常は直前の事業年度末です。"),
    ("recalculation", "trigger"): Text("Blank means the periodic one.", "空欄なら定期の再計算です。"),
    ("recalculation", "deterioration_risk"): Text(
        "Or give the asset mix below.", "下の資産構成から計算する場合は空欄にします。"
    ),
    ("sign_off", "by"): Text("The person or body that signed.", "確認した人や機関の名前です。"),
    ("sign_off", "date"): Text(
        "The day of the confirmation, opinion or resolution.", "確認、意見、議決の日です。"
    ),
    ("sign_off", "note"): Text("The opinion, if any.", "意見や指摘事項があれば入力します。"),
    ("report_filing", "date"): Text("The day on which it was filed.", "提出した日です。"),
    ("shortfall_payment", "fiscal_year"): Text(
        "The year whose closing showed the shortfall.", "拠出した年度ではなく、積立不足が生じた年度です。"
    ),
    ("shortfall_payment", "date"): Text("The day of payment.", "拠出した日です。"),
    ("recalculation_waiver", "trigger"): Text(
        "What called for the recalculation.", "再計算が求められた事由です。"
    ),
    ("plan_transfer", "amount"): Text(
        "Or give the figures that it is calculated from, further down.",
        "下の欄の按分基準額などから計算する場合は空欄にします。",
    ),
    ("plan_transfer", "net_assets"): Text("On the day before the transfer.", "移転の前日の額です。"),
    ("plan_transfer", "separate_reserve"): Text(
        "The part that moves.", "一緒に移す額です。なければ空欄にします。"
    ),
    ("plan_transfer", "carried_deficit"): Text(
        "The part that moves.", "一緒に移す額です。なければ空欄にします。"
    ),
    ("employer_exit", "exit_share"): Text(
        "The employer's part of the plan, such as 10%. Blank: by its payroll in the books.",
        "その事業所が制度全体に占める割合です（例: 10%）。空欄なら帳簿の給与総額の比を使います。",
    ),
    ("void", "date"): Text(
        "When it was decided. The event leaves the books from its own date.",
        "取消しを決めた日です。元の記録は、初めからなかったものとして計算し直します。",
    ),
}


@dataclass(frozen=True, slots=True)
class Input:
    name: str
    label: Text
    value: str
    required: bool
    is_number: bool
    is_long: bool
    choices: list[tuple[str, Text]]
    hint: Text | None
    last: Text | None
    errors: list[Text]


@dataclass(slots=True)
class Section:
    title: Text | None
    inputs: list[Input] = field(default_factory=list)
    has_rows: bool = False

    @property
    def is_open(self) -> bool:
        return any(item.value or item.errors for item in self.inputs)


def flattened(stated: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in stated.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{name}.")
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            for number, item in enumerate(value, 1):
                yield from flattened(item, f"{prefix}{name}.{number}.")
        else:
            yield prefix + name, value


def as_typed(stated: Mapping[str, Any]) -> dict[str, str]:
    """A recorded event as its user would type it again: amounts in its own unit, rates in per cent."""
    places = len(str(UNIT_SIZE[stated.get("unit", "円")])) - 1

    def typed(kind: Kind, value: Any) -> str:
        if isinstance(value, list):
            return "; ".join(typed(kind, item) for item in value) + ";" * (len(value) == 1)
        if kind in (Kind.YEN, Kind.SIGNED):
            return f"{canonical(Decimal(value).scaleb(-places)):,f}"
        if kind in (Kind.RATE, Kind.SHARE):
            return percent(Decimal(value))
        return ("yes" if value else "no") if kind is Kind.FLAG else str(value)

    return {path: typed(TERMS[path.rpartition(".")[2]].kind, value) for path, value in flattened(stated)}


def without_blank_rows(values: Mapping[str, str]) -> dict[str, str]:
    """Rows numbered from 1 without gaps, as the reader numbers them when it reports a mistake."""
    rows: dict[str, list[str]] = {}
    closed_up = {}
    for name, value in values.items():
        path = ""
        for part in name.split("."):
            numbers = rows.setdefault(path, [])
            numbers += [part] if part not in numbers else []
            path += f"{numbers.index(part) + 1 if part.isdecimal() else part}."
        closed_up[path[:-1]] = value
    return closed_up


def _belongs(problem: Problem, path: str) -> bool:
    """To the input itself, or to one value of the list that it holds."""
    return re.sub(r"\.[0-9]+$", "", problem.field or "") == path


@dataclass(frozen=True)
class Form:
    type: str
    values: Mapping[str, str]
    last: Mapping[str, Text]
    problems: tuple[Problem, ...] = ()
    asks_plan: bool = False
    corrects: bool = False
    as_auditor: bool = False  # who may sign off in no other role

    def sections(self, *, titled: bool = False) -> list[Section]:
        """`titled`: each label names its group, for use away from the section's own title."""
        shape = shape_of(STATED_TYPES[self.type])
        fields = {path: (found, trail) for path, found, trail in self._fields(shape, "", [])}
        usual = ["correction_reason"] * self.corrects + [
            p for p in _USUAL[self.type] if p != "plan" or self.asks_plan
        ]
        sections = {"": Section(None, [self._input(path, *fields[path]) for path in usual])}
        for path, (found, trail) in fields.items():
            head = path.partition(".")[0]
            if path in usual or path in _SET_BY_THE_PAGE:
                continue
            theme = next((title for model, title in _THEMES if head in model.model_fields), None)
            title = theme or (label(head) if trail else _OTHER)
            section = sections.setdefault(str(title), Section(title))
            section.inputs.append(self._input(path, found, trail if theme or titled else trail[1:]))
            section.has_rows |= bool(re.search(r"\.\d", path))
        return sorted(sections.values(), key=lambda section: section.title == _OTHER)

    def inputs(self) -> list[Input]:
        return [item for section in self.sections(titled=True) for item in section.inputs]

    @cached_property
    def _names(self) -> list[str]:
        return [item.name for item in self.inputs()]

    def anchor(self, problem: Problem) -> str | None:
        """The input to go to for a problem. For one about a group, that is the group's first."""
        return next(
            (n for n in self._names if _belongs(problem, n) or n.startswith(f"{problem.field}.")), None
        )

    def entered(self) -> Table:
        """So that the person who confirms sees what is being recorded, and not only its effects."""
        table = Table(
            Text("What you entered", "入力した内容"), (ITEM, Text("As typed", "入力値")), key="entered"
        )
        table.rows += [(i.label, dict(i.choices).get(i.value, i.value)) for i in self.inputs() if i.value]
        return table

    def _fields(
        self, shape: Shape, prefix: str, trail: list[Text]
    ) -> Iterator[tuple[str, Field, list[Text]]]:
        for name, found in shape.fields.items():
            path = prefix + name
            if found.shape is None:
                if prefix != "reported." or name in _CHECKED.get(self.type, ()) or self.values.get(path):
                    yield path, found, trail
            elif found.many:
                for row in self._rows(path):
                    yield from self._fields(
                        found.shape,
                        f"{path}.{row}.",
                        [*trail, joined([label(name), verbatim(str(row))], " ", " ")],
                    )
            else:
                yield from self._fields(found.shape, f"{path}.", [*trail, label(name)])

    def _rows(self, path: str) -> list[int]:
        """Those in use, however many, and then some blank ones."""
        matches = (re.match(rf"{re.escape(path)}\.([0-9]{{1,4}})\.", key) for key in self.values)
        used = sorted({int(match[1]) for match in matches if match})
        last = max(used, default=0)
        return [*used, *range(last + 1, last + 1 + _SPARE_ROWS)]

    def _input(self, path: str, found: Field, trail: list[Text]) -> Input:
        choices = [(option, choice_label(found.name, option)) for option in found.options]
        if self.as_auditor and path == "role":
            choices = [choice for choice in choices if choice[0] == "auditor"]
        if found.kind is Kind.FLAG:
            choices = [("yes", Text("yes", "はい")), ("no", Text("no", "いいえ"))]
        hint = _OWN_HINTS.get((self.type, path)) or (
            HINTS.get(found.name)
            if "." not in path or found.name in ("reserve", "surplus", "start", "per_member")
            else None
        )
        yearly = found.name == "amount" and path != "amount" and not path.startswith("holdings")
        return Input(
            path,
            joined(
                [
                    *trail,
                    label("yearly_amount" if yearly else found.name),
                ],
                " / ",
                "／",
            ),
            self.values.get(path, ""),
            (found.required and "." not in path) or path == "correction_reason",
            found.kind not in (Kind.TEXT, Kind.DATE) and not found.many,
            found.name in ("note", "valuation_basis") or "\n" in self.values.get(path, ""),
            choices,
            hint
            or (
                Text("Separate the values with semicolons.", "複数の値は「;」で区切ります。")
                if found.many
                else KIND_HINTS.get(found.kind)
            ),
            self.last.get(path),
            [problem.message for problem in self.problems if _belongs(problem, path)],
        )
