"""What the ledger is measured against: beancount's checker, and eventsourcing as it comes."""

import json
import sys
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import Any

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event


class Plan(Aggregate):
    @event("Stated")
    def state(self, fields: dict[str, Any]) -> None:
        pass


def write_beancount(path: Path, transactions: int) -> None:
    """Two postings each, among twenty accounts."""
    random = Random(1)
    with path.open("w", encoding="utf-8") as file:
        file.writelines(
            f"2000-01-01 open {kind}:A{n} JPY\n" for kind in ("Assets", "Income") for n in range(10)
        )
        for n in range(transactions):
            day, amount = date(2001, 4, 1) + timedelta(days=n * 9000 // transactions), random.randrange(10**9)
            file.write(
                f'{day} * "event {n}"\n  Assets:A{n % 10} {amount} JPY\n  Income:A{n % 7} -{amount} JPY\n'
            )


def append_with_stock_eventsourcing(book: Path) -> None:
    """One aggregate for each plan, saved every 1,000 events. The library reads its database from the environment."""
    application: Application[Any] = Application()
    plans: dict[str, Plan] = {}
    changed: dict[str, Plan] = {}
    with book.open(encoding="utf-8") as lines:
        for number, fields in enumerate(map(json.loads, lines), 1):
            if fields["plan"] not in plans:
                plans[fields["plan"]] = Plan()
            plan = changed[fields["plan"]] = plans[fields["plan"]]
            plan.state(fields)
            if number % 1_000 == 0:
                application.save(*changed.values())
                changed.clear()
    application.save(*changed.values())
    application.close()


if __name__ == "__main__":
    append_with_stock_eventsourcing(Path(sys.argv[1]))
