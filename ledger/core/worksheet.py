"""Numbered worksheets, set out as the practice standard sets out its examples."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Literal, NoReturn, TypeVar

from ledger.core.glossary import TERMS, Kind
from ledger.core.quantity import UNKNOWN, Number, Operand, Quantity, quantity, to_decimal, unfilled
from ledger.core.text import Text

# "reading": our own choice where the sources are silent. "secondary": from an industry explainer.
Mark = Literal["reading", "secondary"]
T = TypeVar("T")

_CIRCLED = "①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳㉑㉒㉓㉔㉕㉖㉗㉘㉙㉚㉛㉜㉝㉞㉟㊱㊲㊳㊴㊵㊶㊷㊸㊹㊺㊻㊼㊽㊾㊿"
_BINDING = {"<": 0, "+": 1, "-": 1, "*": 2, "/": 2, "^": 3}


class Facts(dict[str, Quantity]):
    """Values by glossary name. One that is absent is unknown, and a name outside the glossary is a mistake."""

    __slots__ = ()

    def __missing__(self, name: str) -> Quantity:
        if name not in TERMS:
            raise not_a_term(name)
        return UNKNOWN

    def plus(self, **values: Operand) -> Facts:
        facts = Facts(self)
        for name, value in values.items():
            if name not in TERMS:
                raise not_a_term(name)
            facts[name] = quantity(value)
        return facts


class BookedFacts(Facts):
    """The facts in the books. Only a posting writes them, so that each has its event and its check of the name."""

    __slots__ = ()

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("facts in the books change only through a Posting")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


def not_a_term(name: str) -> KeyError:
    return KeyError(f"{name} is not in the glossary")


class Cited(Quantity):
    """A value from the law, which brings its source to any line that it stands on."""

    __slots__ = ("article", "mark")

    def __init__(self, value: Number, article: str, mark: Mark | None) -> None:
        super().__init__(value)
        self.article, self.mark = article, mark


class Line(Quantity):
    """One numbered line: a given value, or a formula over earlier lines. Only a sheet makes one."""

    __slots__ = ("article", "caption", "mark", "name", "number")

    name: str
    number: int
    caption: Text | None
    article: str | None
    mark: Mark | None

    @property
    def kind(self) -> Kind:
        return TERMS[self.name].kind

    @property
    def label(self) -> Text:
        term = TERMS[self.name].label
        if self.caption is None:
            return term
        return Text("{term}, {caption}", "{term}（{caption}）", term=term, caption=self.caption)

    @property
    def is_derived(self) -> bool:
        return self.operator == "derived"

    @property
    def formula(self) -> str | None:
        """In spreadsheet notation, with line numbers where the cells would be. `with_subtotals` bounds its length."""
        return _write(self.operands[0]) if self.is_derived else None


class _LinesNeeded(Exception):
    """Something asked how a known figure came about, where that was not written down."""


_WRITING = ContextVar("writing", default=True)


def results_only(calculate: Callable[[], T]) -> T:
    """Runs a calculation whose worksheets nobody will read, with sheets that keep results and write no lines.

    If it asks for a line after all, it runs again in full. So it must change nothing outside itself.
    """
    token = _WRITING.set(False)
    try:
        return calculate()
    except _LinesNeeded:
        pass
    finally:
        _WRITING.reset(token)
    return calculate()


class Sheet:
    """A calculation that writes itself down as it runs.

    Under `results_only`, only an unknown value gets a line, so that `missing_inputs` can still name it.
    """

    __slots__ = ("_lines", "caption", "facts", "key", "notes", "results")

    def __init__(self, key: str, facts: Facts | None = None, caption: Text | None = None) -> None:
        self.key, self.caption = key, caption
        self.facts = facts if facts is not None else Facts()
        self.results: dict[str, Quantity] = {}  # the last line of each name
        self.notes: list[Text] = []
        self._lines: list[Line] | None = [] if _WRITING.get() else None

    @property
    def lines(self) -> list[Line]:
        if self._lines is None:
            raise _LinesNeeded
        return self._lines

    @property
    def title(self) -> Text:
        title = TERMS[f"sheet:{self.key}"].label
        return title if self.caption is None else Text("{t}: {c}", "{t}：{c}", t=title, c=self.caption)

    def given(
        self,
        name: str,
        value: Operand = None,
        article: str | None = None,
        *,
        caption: Text | None = None,
        mark: Mark | None = None,
    ) -> Quantity:
        """An input: `value`, or else the fact of that name."""
        source = self.facts[name] if value is None else quantity(value)
        if self._lines is not None or source.value is None:
            if type(source) is Cited:
                article, mark = source.article, source.mark
            source = self._add(name, source, "given", caption, article, mark)
        self.results[name] = source
        return source

    def derive(
        self,
        name: str,
        formula: Quantity,
        article: str | None = None,
        *,
        caption: Text | None = None,
        mark: Mark | None = None,
    ) -> Quantity:
        if self._lines is not None or formula.value is None:
            formula = self._add(name, formula, "derived", caption, article, mark)
        self.results[name] = formula
        return formula

    def _add(
        self,
        name: str,
        source: Quantity,
        operator: Literal["given", "derived"],
        caption: Text | None,
        article: str | None,
        mark: Mark | None,
    ) -> Line:
        if name not in TERMS:
            raise not_a_term(name)
        line = unfilled(Line)
        line.value, line.seq = source.value, source.seq
        line.operator, line.operands = operator, (source,)
        line.name, line.caption = name, caption
        line.article, line.mark = article, mark
        if self._lines is not None:
            self._lines.append(line)
            line.number = len(self._lines)
        return line

    def __getitem__(self, name: str) -> Quantity:
        """The last line of that name; unknown if there is none."""
        if name in self.results:
            return self.results[name]
        if name not in TERMS:
            raise not_a_term(name)
        return UNKNOWN

    def __iter__(self) -> Iterator[Line]:
        return iter(self.lines)


def missing_inputs(*results: Quantity) -> list[str]:
    """The names of the given lines for lack of which these results are unknown."""
    names = (
        node.name
        for result in results
        if not result.known
        for node in result.walk()
        if isinstance(node, Line) and not node.known and not node.operands[0].operands
    )
    return list(dict.fromkeys(names))


def lines_behind(result: Quantity) -> list[Line]:
    """All that a result is calculated from, short of the figures of earlier events."""
    if not _WRITING.get():
        raise _LinesNeeded
    return [node for node in result.walk() if isinstance(node, Line)]


def rounded_terms(result: Quantity) -> int:
    """How many stated amounts a result rests on: each may have been rounded to the report's unit."""
    terms = {
        id(line.operands[0])
        for line in lines_behind(result)
        if line.kind in (Kind.YEN, Kind.SIGNED) and line.value and not line.operands[0].operands
    }
    return max(len(terms), 1)


def circled(number: int) -> str:
    return _CIRCLED[number - 1] if number <= len(_CIRCLED) else f"[{number}]"


def _write(node: Quantity, outer: int = 0) -> str:
    if isinstance(node, Line):
        return circled(node.number)
    if not node.operator:
        literal = "?" if node.value is None else f"{to_decimal(node.value):f}"
        return f"({literal})" if literal.startswith("-") and outer else literal
    if node.operator not in _BINDING:
        return f"{node.operator}({','.join(_write(operand) for operand in node.operands)})"
    binding = _BINDING[node.operator]
    left, right = node.operands
    text = _write(left, binding + (node.operator == "^")) + node.operator + _write(right, binding + 1)
    return f"({text})" if binding < outer else text
