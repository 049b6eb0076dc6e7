"""A random year gives the same closing in each layout, and a changed digit is noticed in each."""

import csv
import io
import random
import re
from contextlib import suppress
from pathlib import Path

import pytest

from ledger.rules.chart import chart
from nenkin import Refused
from tests.statements.conftest import warnings
from tests.statements.test_layouts import FLOWS, PRINTED
from tests.support.spreadsheets import write_xlsx

LAST_ASSETS, LAST_RESERVE, SEPARATE = 12_400_000_000, 9_800_000_000, 2_600_000_000


def invented_year(chance):
    """Each side as lines of an account, its amount and its depth. The amounts balance to the yen."""

    def family(heading, amount):
        subs = [a.name for a in chart().values() if a.heading == heading and not a.is_heading]
        subs = chance.sample(subs, min(len(subs), chance.choice((0, 2, 3))))
        cuts = [0, *sorted(chance.randrange(amount) for _ in subs[1:]), amount]
        return [(heading, amount, 0), *((name, cuts[n + 1] - cuts[n], 1) for n, name in enumerate(subs))]

    def some(*names):
        return {name: chance.randrange(10**7, 9 * 10**8) for name in names}

    costs = some("benefits_paid", "transfers_out", "management_fees", "administration_fees")
    income = some("contribution_income", "investment_income", "transfer_from_expenses")
    owed, assets = some("current_liabilities", "benefits_payable"), some("current_assets")
    net = LAST_ASSETS + sum(income.values()) - sum(costs.values())
    assets["fixed_assets"] = net + sum(owed.values()) - assets["current_assets"]
    growth = chance.choice((1, -1)) * chance.randrange(10**8, 10**9)
    result = net - LAST_RESERVE - growth - SEPARATE
    sides = [
        [line for each in side.items() for line in family(*each)] for side in (assets, owed, costs, income)
    ]
    sides[1] += [("reserve", LAST_RESERVE + growth, 0), ("separate_reserve", SEPARATE, 0)]
    sides[2 if growth > 0 else 3].append(
        ("reserve_increase" if growth > 0 else "reserve_decrease", abs(growth), 0)
    )
    for side in (1, 2) if result > 0 else (0, 3):
        sides[side].append(("surplus" if result > 0 else "deficit", abs(result), 0))
    named = [[(chart()[name].ja, amount, depth) for name, amount, depth in side] for side in sides]
    return [
        [*side, ("合計", sum(amount for _, amount, depth in side if not depth), 0)] for side in named
    ], net


def rows_of(sides, *, beside, flipped, parts):
    def cells(name, amount, depth):
        if depth and parts == "brackets":
            return [f"（{name}）", f"({amount:,})"]
        return ["　" * (depth and parts == "indent") + name, f"{amount:,}"]

    heads, rows = ("資産勘定", "負債勘定", "費用勘定", "収益勘定"), []
    for first, title in (
        (0, "貸借対照表（令和6年3月31日現在）"),
        (2, "損益計算書（令和5年4月1日～令和6年3月31日）"),
    ):
        pair = [[[heads[n], ""], *(cells(*line) for line in sides[n])] for n in (first, first + 1)][
            :: -1 if flipped else 1
        ]
        rows.append([title])
        if beside:
            length = max(map(len, pair))
            pair = [[*side[:-1], *[["", ""]] * (length - len(side)), side[-1]] for side in pair]
        rows += [a + b for a, b in zip(*pair, strict=True)] if beside else pair[0] + pair[1]
    return rows


def saved(rows, form):
    if form == "xlsx":
        numbers = [[int(c.replace(",", "")) if c[:1].isdigit() else c or None for c in row] for row in rows]
        return Path(write_xlsx("kessan.xlsx", numbers)).read_bytes()
    if form == "html":
        return ("<table>" + "".join("<tr><td>" + "<td>".join(row) for row in rows) + "</table>").encode()
    if form == "csv":
        csv.writer(out := io.StringIO()).writerows(rows)
        return out.getvalue().encode("cp932")
    if form == "letters":
        rows = [[cell if any(map(str.isdigit, cell)) else " ".join(cell) for cell in row] for row in rows]
    return "\n".join(
        ("\t" if form == "tabs" else "\n" if form == "lines" else " ").join(row) for row in rows
    ).encode()


FORMS = ("xlsx", "html", "csv", "tabs", "spaces", "letters", "lines")


def in_each_form(sides, chance):
    for form in FORMS:
        style = {"beside": chance.random() < 0.7, "flipped": chance.random() < 0.5}
        style["parts"] = chance.choice(("plain", "indent", "brackets"))
        yield (form, style), saved(rows_of(sides, **style), form)


@pytest.mark.parametrize("seed", range(12))
def test_a_statement_gives_the_same_closing_in_each_layout(fund, seed):
    chance = random.Random(seed)
    sides, net = invented_year(chance)
    files = list(in_each_form(sides, chance))
    for layout, data in files:
        receipt = fund.record(data, dry_run=True)
        assert (receipt.plans[0].figures["net_assets"], warnings(receipt)) == (net, []), layout
    # Voided, the year is no longer in the books, and only that very event counts as a repeat.
    fund.record(files[0][1])
    fund.ledger.record([{"plan": "p", "type": "void", "date": "2024-04-01", "voids": 2, "reason": "r"}])
    for layout, data in files[1:]:
        assert fund.record(data).plans[0].repeated == (2,), layout


@pytest.mark.parametrize("seed", range(12))
def test_a_changed_digit_is_noticed(fund, seed):
    chance = random.Random(seed)
    sides, _ = invented_year(chance)
    for _ in range(3):
        side = chance.randrange(4)
        number = chance.randrange(len(sides[side]))
        name, amount, depth = sides[side][number]
        digits = list(str(amount))
        at = chance.randrange(len(digits))
        digits[at] = chance.choice([digit for digit in "123456789" if digit != digits[at]])
        mistyped = [list(each) for each in sides]
        mistyped[side][number] = name, int("".join(digits)), depth
        for layout, data in in_each_form(mistyped, chance):
            try:
                said = warnings(fund.record(data, dry_run=True))
            except Refused as refusal:
                said = [problem.code for problem in refusal.problems]
            assert {"total_differs", "figures_disagree", "sub_accounts_short"} & set(said), (layout, name)


def garbled(chance):
    """A real layout, with a few of its words swapped for those of others."""
    texts = [*PRINTED.values(), *FLOWS.values()]
    pieces = re.split(r"([\s,]+(?!\d{3}\b))", chance.choice(texts))
    for _ in range(chance.randint(1, 4)):
        other = re.split(r"[\s,]+(?!\d{3}\b)", chance.choice(texts))
        pieces[chance.randrange(len(pieces))] = chance.choice([*other, "\n", ""]) + chance.choice(("", " "))
    return "".join(pieces)


def test_a_garbled_statement_is_read_or_refused(fund):
    chance, read = random.Random(0), 0
    for _ in range(120):
        with suppress(Refused):
            lines = fund.record(garbled(chance), dry_run=True).plans[0].lines
            read += all(line.read_as.render("ja") for line in lines)
    assert read > 5
