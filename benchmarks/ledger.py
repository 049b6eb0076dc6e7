"""The ledger at the size of a trustee's book, as ratios measured side by side.

    python -m benchmarks.ledger [--plans 12000] [--databases sqlite postgresql]

Prints the tables of docs/benchmarks.md. It starts a PostgreSQL of its own, and needs about 5 GB of temporary space.
"""

import argparse
import compileall
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import psycopg
from sqlalchemy import make_url

from benchmarks import readers
from benchmarks.book import FIRST_YEAR, YEARS, plan_id, write_book
from benchmarks.measuring import cost, in_turn, quietly
from benchmarks.postgresql import throw_away_server
from benchmarks.rivals import write_beancount
from nenkin import Ledger

ROOT = Path(__file__).resolve().parent.parent
NENKIN = (sys.executable, "-m", "nenkin", "--db")
BEAN_CHECK = (sys.executable, "-m", "beancount.scripts.check", "--no-cache")
# Naming pydantic or eventsourcing loads next to nothing of it, so the baseline loads what any user needs.
IMPORTS = "import sqlalchemy, eventsourcing.application; from pydantic import BaseModel"
TITLES = {"sqlite": "SQLite", "postgresql": "PostgreSQL"}
PAST_YEAR = FIRST_YEAR + YEARS // 2

NewDatabase = Callable[[str], str]


@contextmanager
def databases(kind: str, folder: Path) -> Iterator[NewDatabase]:
    if kind == "sqlite":
        yield lambda name: str(folder / f"{name}.db")
        return
    with throw_away_server() as server:

        def create(name: str) -> str:
            with psycopg.connect(server.url(), autocommit=True) as admin:
                admin.execute(f"CREATE DATABASE {name}")
            return server.url(name)

        yield create


def stock_settings(db: str) -> dict[str, str]:
    if not db.startswith("postgresql"):
        return {"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": db}
    url = make_url(db)
    place = {"DBNAME": url.database, "HOST": url.query["host"], "USER": url.username, "PASSWORD": "unused"}
    # One call for each batch. The library's other way, a pipeline of inserts, now and then stalls for good.
    place["ENABLE_DB_FUNCTIONS"] = "y"
    return {"PERSISTENCE_MODULE": "eventsourcing.postgres"} | {
        f"POSTGRES_{k}": str(v) for k, v in place.items()
    }


class Result(NamedTuple):
    what: str
    target: str
    figure: str


def ratio(what: str, most: float | None, ours: float, theirs: float) -> Result:
    """In bold if it misses its target."""
    scale, unit = (1, "s") if max(ours, theirs) >= 1 else (1000, "ms")
    mark = "**" * (most is not None and ours / theirs > most)
    figure = f"{mark}{ours / theirs:.2f}{mark} ({ours * scale:.3g} {unit} ÷ {theirs * scale:.3g} {unit})"
    return Result(what, "none" if most is None else f"≤ {most:g}", figure)


def bulk(dbs: dict[str, str], folder: Path, plans: int) -> Iterator[Result]:
    record = {
        size: cost(*NENKIN, dbs[size], "record", folder / f"{size}.jsonl")
        for size in ("one", "tenth", "whole")
    }
    stock = cost(
        sys.executable, "-m", "benchmarks.rivals", folder / "whole.jsonl", env=stock_settings(dbs["stock"])
    )
    verify = cost(*NENKIN, dbs["whole"], "verify")
    bean_check = cost(*BEAN_CHECK, folder / "whole.beancount").seconds
    yield ratio("`verify` ÷ `bean-check --no-cache`", 1, verify.seconds, bean_check)
    checkpoint = folder / "checkpoint.json"
    cost(*NENKIN, dbs["whole"], "checkpoint", "--out", checkpoint, "--force")
    with Ledger(dbs["whole"]) as book:
        renamed = {
            "type": "terms_change",
            "date": f"{FIRST_YEAR + YEARS}-12-19",
            "name": "新名称",
            "reason": "改称",
        }
        book.record([renamed | {"plan": plan_id(n)} for n in range(0, plans, 100)])
    [since] = in_turn(3, quietly(*NENKIN, dbs["whole"], "verify", "--since", checkpoint))
    yield ratio("`verify --since`, 1% of plans grown ÷ `bean-check --no-cache`", 0.1, since, bean_check)
    yield ratio("`record` ÷ a stock eventsourcing append", 2, record["whole"].seconds, stock.seconds)
    yield ratio("`record`: the book ÷ a tenth of it", 12, record["whole"].seconds, record["tenth"].seconds)
    for command, each in (("record", record["whole"]), ("verify", verify)):
        mark = "**" * (each.megabytes >= 500)
        yield Result(f"`{command}`: peak memory", "< 500 MB", f"{mark}{each.megabytes:.0f} MB{mark}")


def single_queries(dbs: dict[str, str]) -> Iterator[Result]:
    plan = plan_id(0)
    with Ledger(dbs["one"]) as one, Ledger(dbs["whole"]) as book:
        times = in_turn(31, lambda: book.show(plan), lambda: one.show(plan))
        yield ratio("`show`: in the book ÷ in a one-plan ledger", 1.2, *times)
        first_page, past = partial(book.plans, limit=50), partial(book.portfolio, fy=PAST_YEAR, limit=50)
        times = in_turn(31, partial(first_page, fy=PAST_YEAR), first_page)
        yield ratio("`plans`, 50 of a past year ÷ today's first 50", 2, *times)
        today, *others = in_turn(
            15,
            partial(book.portfolio, limit=50),
            past,
            partial(past, filters=["failed_test"]),
            partial(past, sort="going_concern_ratio"),
            partial(past, search="第１２"),
        )
        yield ratio(
            "`portfolio`, a past year's slowest page, filter, sort or search ÷ today's first page",
            2,
            max(others),
            today,
        )
        yield ratio(
            "`portfolio`, that same call ÷ `plans`, today's first 50, which counts nothing",
            None,
            max(others),
            times[1],
        )
    times = in_turn(7, quietly(*NENKIN, dbs["whole"], "show", plan), quietly(sys.executable, "-c", IMPORTS))
    yield ratio("`show` as a process ÷ importing SQLAlchemy, Pydantic and eventsourcing", 1.5, *times)


def web_app(db: str, folder: Path, plans: int) -> Iterator[Result]:
    with Ledger(db) as book:
        book.users.add("reader", readers.PASSWORD, "auditor", None)
    with readers.serving(*NENKIN, db) as port:
        cookies = [readers.sign_in(port, "reader") for _ in range(readers.READERS)]
        year = f"/api/portfolio?limit=50&fy={PAST_YEAR}"
        paths = {
            "The list of plans for a past year": f"/?fy={PAST_YEAR}",
            "The same, filtered and sorted": f"/?fy={PAST_YEAR}&filters=failed_test&sort=reserve",
            "The same as JSON": f"{year}&filters=failed_test&sort=reserve",
            "The page of all that is due": "/due",
        }
        home, *others = in_turn(
            15, *(readers.page(port, cookies[0], path) for path in ("/", *paths.values()))
        )
        for what, seconds in zip(paths, others, strict=True):
            yield ratio(f"{what} ÷ today's list", 2, seconds, home)
        load = partial(readers.load, port, cookies, "reader", [plan_id(n) for n in range(plans)])
        idle, busy = (
            load(partial(time.sleep, 30)),
            load(quietly(*NENKIN, db, "record", folder / "more.jsonl")),
        )
    who = f"{readers.READERS} readers"
    yield ratio(
        f"{who}, the 95th percentile: during an import ÷ idle",
        5,
        busy.slowest_twentieth,
        idle.slowest_twentieth,
    )
    yield ratio("Signing in: during an import ÷ idle", 5, busy.sign_in, idle.sign_in)
    failed = idle.failed + busy.failed
    mark = "**" * bool(failed)
    yield Result(
        f"{who}: requests that failed", "0", f"{mark}{failed}{mark} of {idle.requests + busy.requests}"
    )


def measure(new: NewDatabase, folder: Path, plans: int) -> Iterator[tuple[str, Result]]:
    dbs = {name: new(name) for name in ("one", "tenth", "whole", "stock")}
    tables = {
        "Whole-book commands": bulk(dbs, folder, plans),
        "Single queries": single_queries(dbs),
        "The web app": web_app(dbs["whole"], folder, plans),
    }
    return ((title, result) for title, results in tables.items() for result in results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--plans", type=int, default=12_000)
    parser.add_argument("--databases", nargs="+", choices=TITLES, default=tuple(TITLES))
    options, start = parser.parse_args(), time.monotonic()
    if options.plans < 10:
        parser.error("a book has at least 10 plans")
    for package in ("ledger", "projections", "nenkin"):
        compileall.compile_dir(ROOT / package, quiet=1)  # as an installation does
    tables: dict[str, dict[tuple[str, str], list[str]]] = {}
    with tempfile.TemporaryDirectory(prefix="nenkin-bench-") as name:
        folder = Path(name)
        write_book(folder / "more.jsonl", max(options.plans // 12, 100), first=options.plans)
        for size, plans in (("one", 1), ("tenth", options.plans // 10), ("whole", options.plans)):
            events = write_book(folder / f"{size}.jsonl", plans)
        write_beancount(folder / "whole.beancount", events)
        for kind in options.databases:
            with databases(kind, folder) as new:
                for title, (what, target, figure) in measure(new, folder, options.plans):
                    print(f"{kind}: {what}: {figure}", file=sys.stderr)
                    tables.setdefault(title, {}).setdefault((what, target), []).append(figure)
    minutes = (time.monotonic() - start) / 60
    print(f"The book has {options.plans:,} plans and {events:,} events. The run took {minutes:.0f} minutes.")
    for title, rows in tables.items():
        print(
            f"\n### {title}\n\n| Measure | Target | {' | '.join(map(TITLES.__getitem__, options.databases))} |"
        )
        print("|---" * (2 + len(options.databases)) + "|")
        for heading, figures in rows.items():
            print(f"| {' | '.join((*heading, *figures))} |")


if __name__ == "__main__":
    main()
