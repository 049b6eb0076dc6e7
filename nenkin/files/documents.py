"""Small files of names and values, such as a rates file, in any format."""

from collections.abc import Iterable, Iterator, Mapping

from ledger.core.findings import Problem
from ledger.core.text import Text
from nenkin.files.parsing.fields import Shape, no_table
from nenkin.files.source import MAX_DEPTH, Located, Pairs, Source
from nenkin.files.structured import read_json, read_yaml
from nenkin.files.tables.formats import is_table, read_grids
from nenkin.files.tables.layouts import TableReader


def read_structured(source: Source) -> Iterator[Located]:
    if source.suffix in (".yaml", ".yml"):
        return read_yaml(source)
    if source.suffix in (".json", ".jsonl", ".ndjson") or source.data.lstrip()[:1] in (b"[", b"{"):
        return read_json(source)
    message = Text(
        "The file's type is not known from its name. Use .xlsx, .xls, .ods, .csv, .tsv, .txt, .yaml, .json or .jsonl.",
        "ファイルの形式を拡張子から判別できません。.xlsx、.xls、.ods、.csv、.tsv、.txt、.yaml、.json、.jsonl が使えます。",
    )
    raise source.refusal("unknown_format", message)


def read_records(
    source: Source, shape: Shape, anchors: Iterable[str], problems: list[Problem]
) -> Iterator[Located]:
    """The records of a list, or the rows of the first table whose headings include one of `anchors`."""
    if not is_table(source):
        return read_structured(source)
    for grid in read_grids(source):
        if not grid.hidden and (records := TableReader(grid, shape, problems, anchors).records()):
            return records
    raise source.refusal("no_table", no_table(shape.fields))


def as_pairs(value: object, depth: int = 0) -> object:
    """Python's mappings and sequences, as a reader would give them."""
    if depth > MAX_DEPTH:
        return []
    if isinstance(value, Mapping):
        return Pairs((str(key), as_pairs(item, depth + 1)) for key, item in value.items())
    return [as_pairs(item, depth + 1) for item in value] if isinstance(value, list | tuple) else value
