"""Time and memory of `nenkin value` by size of census, and the same pensioners through pyliferisk.

    python -m benchmarks.valuation [--sizes 100000 1000000]

The members and the mortality table are invented. Exits with 1 if a target is missed. Needs Linux or macOS.
"""

import argparse
import os
import platform
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pyliferisk

from ledger.actuarial import liabilities
from ledger.actuarial.enrolment import enrol
from ledger.rules.law import Law
from nenkin.files.source import Source
from nenkin.files.valuation.basis import read_basis
from nenkin.files.valuation.census import read_census

EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "valuation"
RATE, PER_YEAR = 0.012, 6

MEMORY_LIMIT = 2e9  # for a million members
LEAST_SPEED_UP = 5
GROWTH_ALLOWED = 1.3  # in the cost of one member, from the smallest census to the largest


def whole_plan(size: int) -> Iterator[str]:
    """60% active, 10% deferred and 30% pensioners, with dates of birth and of entry."""
    draw = random.Random(size).randrange
    yield "加入者番号,給付区分,性別,生年月日,区分,加入年月日,基準給与,仮想個人勘定残高,年金額,保証期間"
    for n in range(size):
        kind = n % 10
        age = draw(23, 60) if kind < 6 else draw(45, 60) if kind == 6 else draw(60, 96)
        born = date(2025 - age, 4, 2) + timedelta(days=draw(360))
        who = f"M{n:07},第{1 + (kind < 2)}年金,{'男女'[draw(2)]},{born}"
        if kind < 6:
            entered = date(2026 - draw(1, age - 20), draw(4, 13), 1)
            yield f"{who},加入者,{entered},{draw(200_000, 600_000)},{draw(3_000_000) if kind < 2 else ''},,"
        elif kind == 6:
            yield f"{who},受給待期脱退者,,,,{draw(300_000, 1_500_000)},"
        else:
            yield f"{who},年金受給者,,,,{draw(300_000, 1_500_000)},{max(75 - age, 0)}"


def pensioners(size: int) -> Iterator[str]:
    draw = random.Random(size).randrange
    yield "id,sex,age,status,annual_pension,guarantee_years"
    for n in range(size):
        age = draw(60, 96)
        yield f"{n},{'MF'[draw(2)]},{age},pensioner,{draw(300_000, 1_500_000)},{max(75 - age, 0)}"


def written(path: Path, lines: Iterator[str]) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in lines)
    return path


def command(*arguments: object) -> tuple[float, float]:
    """Seconds and peak bytes of the whole command, start-up and reading included."""
    line = [sys.executable, "-c", "from nenkin.cli.main import main; main()", *map(str, arguments)]
    start = time.perf_counter()
    process = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: nenkin {' '.join(line[3:])}")
    return time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def best(work: Callable[[], int]) -> tuple[float, int]:
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        total = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), total


def against_pyliferisk(census: Path) -> tuple[float, float, int]:
    """Both sides start from members in memory, build their own tables, and round each member to the yen."""
    stated = {
        "date": "2026-03-31",
        "mortality": str(EXAMPLE / "invented-mortality.csv"),
        "payments_per_year": PER_YEAR,
    }
    basis = read_basis(stated).basis
    (group,) = enrol(read_census(Source.of(census), basis).columns, basis)
    multiples = liabilities.minimum_multiples(basis, Law())
    assert multiples
    people = group.recipients
    columns = people.table, people.age, people.guarantee.astype(int), people.pension
    rows = list(zip(*(column.tolist() for column in columns), strict=True))

    def loop() -> int:
        tables = [
            pyliferisk.Actuarial(
                lx=[], qx=[0] * t.first + (t.values[:-1] * 1000 * k).tolist() + [1000], i=RATE
            )
            for t, k in zip(basis.mortality.by_sex, multiples, strict=True)
        ]
        v, total = 1 / (1 + RATE), 0
        instalment = PER_YEAR * (1 - v ** (1 / PER_YEAR))
        for sex, age, years, pension in rows:
            life = pyliferisk.nEx(tables[sex], age, years) * pyliferisk.aax(
                tables[sex], age + years, PER_YEAR
            )
            total += int(pension * ((1 - v**years) / instalment + life) + 0.5)
        return total

    ours, our_total = best(lambda: liabilities.discontinuance(basis, group, RATE, multiples).total)
    theirs, their_total = best(loop)
    return ours, theirs, our_total - their_total


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100_000, 1_000_000])
    sizes = sorted(parser.parse_args().sizes)
    print(
        f"Python {platform.python_version()}, NumPy {np.__version__}, {os.cpu_count()} cores; invented data"
    )
    missed, costs = [], []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # The commands run first: a child's peak memory is never reported as less than its parent's.
        for size in sizes:
            value = (
                "value",
                written(folder / "census.csv", whole_plan(size)),
                "--basis",
                EXAMPLE / "basis.yaml",
            )
            seconds, peak = command(*value)
            longer, higher = command(*value, "--members", folder / "members.csv", "--force")
            print(
                f"{size:>9,} members: {seconds:.1f} s, {peak / 1e6:.0f} MB; "
                f"with --members {longer:.1f} s, {higher / 1e6:.0f} MB"
            )
            costs.append((seconds / size, peak / size))
            if size <= 10**6 and max(peak, higher) > MEMORY_LIMIT:
                missed.append("memory")
        if any(last > first * GROWTH_ALLOWED for first, last in zip(costs[0], costs[-1], strict=True)):
            missed.append("linear growth")
        for size in sizes:
            ours, theirs, difference = against_pyliferisk(written(folder / "census.csv", pensioners(size)))
            print(
                f"{size:>9,} pensioners: {ours * 1000:.1f} ms, pyliferisk loop {theirs * 1000:.1f} ms, "
                f"{theirs / ours:.1f} times as fast; totals differ by {difference} yen"
            )
            if theirs / ours < LEAST_SPEED_UP or abs(difference) > 5:
                missed.append(f"pyliferisk at {size:,}")
    print(f"Missed: {', '.join(missed)}" if missed else "All targets are met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
