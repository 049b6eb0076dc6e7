"""The times at which a plan's events were recorded. They keep their order within that plan alone."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from ledger.core.findings import Problem
from ledger.core.text import Text
from ledger.events.entry import Entry, Origin
from ledger.events.fiscal import FiscalEvent

# Two clocks that are both kept right differ by less.
CLOCK_TOLERANCE = timedelta(minutes=15)


def may_go_back(event: FiscalEvent) -> bool:
    return event.type == "clock_correction"


def in_order(entries: Sequence[Entry], origin: Origin, events: Sequence[FiscalEvent]) -> Origin:
    """A clock that is a little behind the last stamp takes that stamp."""
    if not entries or (events and may_go_back(events[0])):
        return origin
    return replace(origin, recorded_at=max(origin.recorded_at, entries[-1].origin.recorded_at))


def is_ahead(entries: Sequence[Entry], now: datetime) -> bool:
    return bool(entries) and entries[-1].origin.recorded_at - now > CLOCK_TOLERANCE


def clock_behind(entries: Sequence[Entry], now: datetime) -> Problem:
    message = Text(
        "This computer's clock says {now}, but the last event of plan {plan} is stamped {last}. If the clock is "
        "wrong, set it. If the stamp is wrong, run `nenkin correct-clock --reason …` once, and record again.",
        "このコンピューターの時計は{now}ですが、制度{plan}の最後の記録の日時は{last}です。時計がずれていれば"
        "合わせてください。記録の日時が誤りなら、`nenkin correct-clock --reason 理由` を一度実行してから"
        "記録し直してください。",
        now=minute(now),
        plan=entries[-1].event.plan,
        last=minute(entries[-1].origin.recorded_at),
    )
    return Problem("clock_behind", message)


def count_known(entries: Sequence[Entry], time: datetime) -> int:
    """An event was known by the time of any that follows it, whatever its own stamp says."""
    return next((n for n in range(len(entries), 0, -1) if entries[n - 1].origin.recorded_at <= time), 0)


def minute(time: datetime) -> Text:
    local = time.astimezone()
    return Text(
        f"{local:%Y-%m-%d %H:%M}", f"{local.year}年{local.month}月{local.day}日{local.hour}時{local.minute}分"
    )
