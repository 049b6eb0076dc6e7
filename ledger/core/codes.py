"""The one registry of codes. Its rows are in `data/codes.csv`: the code, its sort, and what it means."""

import csv
from functools import cache
from typing import Literal, NamedTuple, cast

from ledger.core.glossary import DATA

Sort = Literal[
    "finding",  # deserves attention, and stops nothing
    "duty",  # something that a plan owes
    "impossible",  # a refusal of what cannot have happened
    "statutory",  # a refusal of what the law forbids, which yields to a stated exception
    "input",  # a refusal of what cannot be read
    "damage",  # found by `verify`
    "error",  # any other failure
]


class Code(NamedTuple):
    sort: Sort
    meaning: str


@cache
def registry() -> dict[str, Code]:
    with (DATA / "codes.csv").open(encoding="utf-8", newline="") as file:
        return {code: Code(cast(Sort, sort), meaning) for code, sort, meaning in csv.reader(file)}
