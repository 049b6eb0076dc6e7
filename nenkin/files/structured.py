"""JSON, JSON Lines and YAML. Numbers stay exact, and a key given twice is kept to be reported."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from typing import Any

from ledger.core.findings import Refused
from ledger.core.text import Text
from nenkin.files.source import MAX_DEPTH, MAX_VALUES_IN_EVENT, MEGABYTE, Located, Pairs, Source, too_large

MAX_YAML_BYTES = 16 * MEGABYTE
MAX_EVENT_CHARACTERS = MEGABYTE

_SPACE = re.compile(r"[\s\ufeff\x1a]*")
_TOO_DEEP = Text(
    "Values are nested more than {depth} deep, or one event holds more than {values:,} of them.",
    "入れ子が{depth}段を超えているか、1件の記録に{values:,}個を超える値があります。",
    depth=MAX_DEPTH,
    values=MAX_VALUES_IN_EVENT,
)


def _number(text: str) -> object:
    try:
        return Decimal(text)
    except InvalidOperation:
        return text


_JSON = json.JSONDecoder(object_pairs_hook=Pairs, parse_float=_number, parse_constant=str)


def read_json(source: Source) -> Iterator[Located]:
    """The members of a JSON list, or JSON values one after another, each with the line it starts on."""
    text = _JsonText(source)
    in_list = text.take("[")
    while text.peek() != ("]" if in_list else ""):
        yield text.value()
        if in_list and not text.take(",") and text.peek() != "]":
            raise text.wrong("Expecting ',' or ']'")
    if in_list and text.take("]") and text.peek():
        raise text.wrong("Extra data")


class _JsonText:
    """A window that moves over the text, so that neither the file nor one value can fill the memory."""

    def __init__(self, source: Source) -> None:
        self.source, self.stream = source, source.stream()
        self.text, self.at = "", 0
        self.line, self.counted = 1, 0  # the line that `counted` is on
        self.line_start = 0  # negative if the window begins inside that line

    def peek(self) -> str:
        """The next character but for spaces; none at the end."""
        while True:
            spaces = _SPACE.match(self.text, self.at)
            self.at = spaces.end() if spaces else self.at
            if len(self.text) - self.at > MAX_EVENT_CHARACTERS or not (
                more := self.stream.read(2 * MEGABYTE)
            ):
                return self.text[self.at : self.at + 1]
            self._count_lines()
            self.line_start -= self.at
            self.text, self.at, self.counted = self.text[self.at :] + more, 0, 0

    def take(self, character: str) -> bool:
        found = self.peek() == character
        self.at += found
        return found

    def value(self) -> Located:
        self._count_lines()
        for size in (2000, MAX_EVENT_CHARACTERS):
            window = self.text[self.at : self.at + size]
            try:
                value, length = _JSON.raw_decode(window)
            except json.JSONDecodeError as error:
                if len(window) == size and (error.pos > size - 20 or error.msg.startswith("Unterminated")):
                    continue
                self.at += error.pos
                raise self.wrong(error.msg) from None
            except (RecursionError, ValueError):
                break
            if length < size or isinstance(value, list):
                self.at += length
                return Located(value, self.source.line(self.line))
        raise self.source.refusal("too_large", _TOO_DEEP, self.line)

    def wrong(self, why: str) -> Refused:
        self._count_lines()
        message = Text(
            "This is not valid JSON at column {column} ({why}).",
            "{column}文字目がJSONとして正しくありません（{why}）。",
            column=self.at - self.line_start + 1,
            why=why,
        )
        return self.source.refusal("bad_syntax", message, self.line)

    def _count_lines(self) -> None:
        if breaks := self.text.count("\n", self.counted, self.at):
            self.line += breaks
            self.line_start = self.text.rindex("\n", self.counted, self.at) + 1
        self.counted = self.at


def read_yaml(source: Source) -> Iterator[Located]:
    """The members of each document's list, or the document itself.

    Every scalar stays text for the value parsers: YAML's own typing would make 0.1 a float, 010 an
    octal number and a plan called "no" a boolean.
    """
    import yaml

    if len(source.data) > MAX_YAML_BYTES:
        raise too_large(source.name, MAX_YAML_BYTES)
    try:
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        yield from _YamlTree(source, yaml.parse(source.text(), loader)).members()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        why = getattr(error, "problem", None) or getattr(error, "reason", "")
        message = Text("This is not valid YAML ({why}).", "YAMLとして正しくありません（{why}）。", why=why)
        if mark and re.search(
            "[\t\u00a0\u3000：]", "".join(source.text().split("\n")[max(mark.line - 1, 0) : mark.line + 1])
        ):
            message = Text(
                "{said} Indent with plain spaces, and follow each name with a plain colon and space.",
                "{said}字下げと項目名の後の「: 」は半角にしてください。タブや全角の空白・コロンは使えません。",
                said=message,
            )
        raise source.refusal("bad_syntax", message, mark.line + 1 if mark else None) from None


class _YamlTree:
    def __init__(self, source: Source, events: Iterator[Any]) -> None:
        self.source, self.events = source, events
        self.anchors: dict[str, tuple[Located, int]] = {}
        self.size = 0

    def members(self) -> Iterator[Located]:
        for event in self.events:
            if type(event).__name__ != "DocumentStartEvent":
                continue
            first = next(self.events)
            for start in self._until_end() if type(first).__name__ == "SequenceStartEvent" else [first]:
                self.size = 0
                member = self._node(start, 0)
                if member.value is not None:
                    yield member

    def _until_end(self) -> Iterator[Any]:
        while not type(event := next(self.events)).__name__.endswith("EndEvent"):
            yield event

    def _node(self, event: Any, depth: int) -> Located:
        kind, line, before = type(event).__name__, event.start_mark.line + 1, self.size
        if kind == "AliasEvent" and event.anchor not in self.anchors:
            message = Text("*{name} refers to nothing.", "*{name} の参照先がありません。", name=event.anchor)
            raise self.source.refusal("bad_syntax", message, line)
        self.size += self.anchors[event.anchor][1] if kind == "AliasEvent" else 1
        if depth > MAX_DEPTH or self.size > MAX_VALUES_IN_EVENT:
            raise self.source.refusal("too_large", _TOO_DEEP, line)
        if kind == "AliasEvent":
            return self.anchors[event.anchor][0]
        value: object
        if kind == "ScalarEvent":
            value = (
                None if not event.style and event.value in ("", "~", "null", "Null", "NULL") else event.value
            )
        elif kind == "SequenceStartEvent":
            value = [self._node(start, depth + 1) for start in self._until_end()]
        else:
            value = self._mapping(depth + 1)
        node = Located(value, self.source.line(line))
        if event.anchor:
            self.anchors[event.anchor] = node, self.size - before
        return node

    def _mapping(self, depth: int) -> Pairs:
        pairs, merged = Pairs(), Pairs()
        for start in self._until_end():
            key, value = self._node(start, depth).value, self._node(next(self.events), depth)
            if key == "<<" and isinstance(value.value, Pairs):
                merged += value.value
            else:
                pairs.append((key if isinstance(key, str) else "?", value))
        own = {key for key, _ in pairs}
        return Pairs([*(pair for pair in merged if pair[0] not in own), *pairs])
