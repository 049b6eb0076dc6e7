"""Holding this computer's clock against the ledger's, before it stamps anything."""

from datetime import UTC, datetime, timedelta

from ledger.core.findings import Finding, StorageError
from ledger.core.text import Text
from ledger.plan.stamps import CLOCK_TOLERANCE, minute

# A ledger in use has an event at least every year.
_LONGEST_SILENCE = timedelta(days=3 * 366)


def system_time() -> datetime:
    return datetime.now(UTC)


def require_agreement(now: datetime, server: datetime) -> None:
    """A program may give its own clock to stamp a time in the past, but never one that has not come."""
    wrong = now if now - server > CLOCK_TOLERANCE else system_time()
    if abs(wrong - server) > CLOCK_TOLERANCE:
        message = Text(
            "This computer's clock says {ours} and the database server's says {theirs}, so nothing was recorded. "
            "Set whichever is wrong, and check its time zone.",
            "このコンピューターの時計は{ours}、データベースサーバーの時計は{theirs}のため、何も記録していません。"
            "ずれているほうの日時とタイムゾーンを合わせてください。",
            ours=minute(wrong),
            theirs=minute(server),
        )
        raise StorageError("clocks_differ", message)


def doubts(now: datetime, last: datetime | None) -> list[Finding]:
    """A SQLite file has no clock, so a leap forward cannot be told from a long silence."""
    if last is None or now - last <= _LONGEST_SILENCE:
        return []
    message = Text(
        "This computer's clock says {now}, years after the ledger's last event, at {last}. If the clock is "
        "wrong, set it. If you have already recorded under it, then run `nenkin correct-clock`.",
        "このコンピューターの時計は{now}で、帳簿の最後の記録（{last}）から何年もたっています。時計がずれていれば"
        "合わせてください。すでに記録した場合は、その後で `nenkin correct-clock` を実行します。",
        now=minute(now),
        last=minute(last),
    )
    return [Finding("clock_leapt", "warning", message)]
