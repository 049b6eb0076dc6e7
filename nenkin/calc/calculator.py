"""Reading a calculation's inputs into scratch books, and collecting what it yields."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeVar

from pydantic import BaseModel

from ledger.core.findings import Finding, Refused
from ledger.core.glossary import TERMS, Figure, Kind, as_figure, label
from ledger.core.quantity import quantity
from ledger.core.text import Text
from ledger.core.worksheet import Sheet, missing_inputs
from ledger.events.fiscal import UNIT_SIZE
from ledger.events.parts import Terms
from ledger.plan.books import Books
from ledger.plan.handlers.terms_change import enter_terms
from ledger.plan.posting import Posting
from ledger.rules.law import Law, Statutes
from nenkin.files.documents import as_pairs
from nenkin.files.parsing.fields import Field, FieldReader, Shape, shape_of
from nenkin.files.parsing.values import choices_of
from nenkin.files.source import Pairs
from projections.explanation import Worksheet, worksheet

Inputs = Mapping[str, Any]
Model = TypeVar("Model", bound=BaseModel)

# With these, a default of today would give another amount each day.
_TIMED = ("start", "steps", "deduction_start")


@dataclass(frozen=True, slots=True)
class Calculation:
    name: str
    title: Text
    date: datetime.date
    figures: dict[str, Figure]
    findings: tuple[Finding, ...]
    worksheets: tuple[Worksheet, ...]


@dataclass(frozen=True, slots=True)
class Calculator:
    """`required` and `optional` are names in the glossary. A name in `model` takes its shape from there."""

    sheet: str
    run: Callable[[Posting, Inputs], object]
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    zero: tuple[str, ...] = ()  # optional, and zero unless given
    model: tuple[type[BaseModel], ...] = ()
    renamed: tuple[tuple[str, str], ...] = ()

    @property
    def title(self) -> Text:
        return label(f"sheet:{self.sheet}")

    @property
    def shape(self) -> Shape:
        shaped = {name: field for model in self.model for name, field in shape_of(model).fields.items()}
        fields = []
        for name in (*self.required, *self.optional, *self.zero, "date", "unit"):
            field = shaped.get(name) or Field(
                name, TERMS[name].kind, options=choices_of(name) if TERMS[name].kind is Kind.CHOICE else ()
            )
            fields.append(
                Field(name, field.kind, name in self.required, field.many, field.options, field.model)
            )
        return Shape.of(fields)

    def calculate(
        self,
        name: str,
        stated: Inputs | Iterable[tuple[str, object]],
        statutes: Statutes,
        today: datetime.date,
        books: Books | None = None,
    ) -> Calculation:
        """With `books`, what is not stated is taken from them. They stay as they are."""
        inputs = self._read(name, stated.items() if isinstance(stated, Mapping) else stated)
        undated = "date" not in inputs
        day = inputs.setdefault("date", today)
        post = Posting(books or Books.blank(day), 0, Law(statutes=statutes))
        if undated and not inputs.keys().isdisjoint(_TIMED):
            why = Text("a start is counted from this base date", "開始日までの期間は、この基準日から数えます")
            post.require("date", why)
        if books is None:
            self._enter(post, inputs)
        if not post.refused:
            self.run(post, inputs)
        noticed, objections = post.outcome()
        if objections:
            raise Refused(objections)
        figures = {
            key: as_figure(TERMS[key].kind, quantity(value).value)
            for key, value in post.derived.items()
            if key in TERMS
        }
        findings = tuple(Finding(f.code, f.severity, f.message, f.article) for f in noticed)
        return Calculation(name, self.title, day, figures, findings, tuple(map(worksheet, post.sheets)))

    def _enter(self, post: Posting, inputs: Inputs) -> None:
        post.state(**dict.fromkeys(self.zero, 0))
        post.state(**{key: value for key, value in inputs.items() if type(value) in (int, Decimal)})
        post.default("actuarial_assets", post.facts["net_assets"])
        post.default("net_assets", post.facts["actuarial_assets"])
        enter_terms(post, fields_of(Terms, inputs), inputs["date"])
        post.start_from_here()
        post.derived.clear()

    def _read(self, name: str, stated: Iterable[tuple[str, object]]) -> dict[str, Any]:
        pairs = Pairs((dict(self.renamed).get(key, key), as_pairs(value)) for key, value in stated)
        place, shape = Text("calc {name}", "calc {name}", name=name), self.shape
        unit = (
            FieldReader()
            .group(shape, Pairs(pair for pair in pairs if pair[0] in ("unit", "単位")), place)
            .get("unit")
        )
        reader = FieldReader(UNIT_SIZE[unit or "円"])
        inputs = reader.group(shape, pairs, place)
        if reader.problems:
            raise Refused(reader.problems)
        return inputs


def fields_of(model: type[Model], inputs: Inputs) -> Model:
    return model(**{key: inputs[key] for key in model.model_fields if key in inputs})


def adopt(post: Posting, sheet: Sheet, *results: str) -> None:
    post.adopt(sheet, *results)
    if missing := missing_inputs(*(sheet[name] for name in results)):
        post.not_evaluated("not_evaluated", sheet.key, missing, sheet.lines[-1].article or "")
