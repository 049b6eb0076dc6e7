"""The calculations that `nenkin calc` offers."""

import os
from collections.abc import Iterable
from datetime import UTC, datetime
from difflib import get_close_matches

from ledger.core.findings import UsageError
from ledger.core.text import Text
from nenkin.calc import contributions, funding, life, reserves
from nenkin.calc.calculator import Calculation, Calculator, Inputs
from nenkin.files.rates import Rates, read_statutes

CALCULATORS = reserves.CALCULATORS | funding.CALCULATORS | contributions.CALCULATORS | life.CALCULATORS


def calculator(name: str) -> Calculator:
    key = name.replace("_", "-")
    if key not in CALCULATORS:
        message = Text(
            "There is no calculation “{name}”. Did you mean {near}?",
            "「{name}」という計算はありません。{near} ではありませんか。",
            name=name,
            near=get_close_matches(key, CALCULATORS, n=1, cutoff=0)[0],
        )
        raise UsageError("unknown_calculation", message)
    return CALCULATORS[key]


def calculate(
    name: str, inputs: Inputs | Iterable[tuple[str, object]], *, rates: Rates = None
) -> Calculation:
    """One calculation with its worksheets. The law is that of the input `date`, by default today."""
    return calculator(name).calculate(
        name,
        inputs,
        read_statutes(rates or os.environ.get("NENKIN_RATES")),
        datetime.now(UTC).astimezone().date(),
    )
