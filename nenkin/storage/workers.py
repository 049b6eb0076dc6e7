"""Work on many plans, a batch at a time and in order, on several cores if there are plans enough."""

from __future__ import annotations

import gc
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from threading import Thread
from typing import TypeVar

from ledger.core.findings import NenkinError
from ledger.core.text import Text

Job = TypeVar("Job")
Result = TypeVar("Result")

# Called with how many plans are done, and how many there are.
Progress = Callable[[int, int], None]

PLANS_AT_ONCE = 25
# Below this, starting a process costs more than it saves.
PLANS_FOR_WORKERS = 100
# Workers take every core, and a server or a database on the same machine comes first.
_GIVING_WAY = 5


@dataclass(frozen=True, slots=True)
class Workers:
    """They only calculate. The caller's process does all reading and writing, in its one transaction."""

    count: int = 1
    progress: Progress | None = None

    def map(
        self, work: Callable[[Job], Result], prepare: Callable[[Sequence[str]], Job], plans: Sequence[str]
    ) -> Iterator[Result]:
        starts = range(0, len(plans), PLANS_AT_ONCE)
        jobs = (prepare(plans[start : start + PLANS_AT_ONCE]) for start in starts)
        shared = self.count > 1 and len(plans) >= PLANS_FOR_WORKERS
        results = _in_processes(work, jobs, self.count) if shared else (work(job) for job in jobs)
        try:
            for start, result in zip(starts, results, strict=True):
                yield result
                if self.progress:
                    self.progress(min(start + PLANS_AT_ONCE, len(plans)), len(plans))
        finally:
            results.close()


def _in_processes(
    work: Callable[[Job], Result], jobs: Iterable[Job], count: int
) -> Generator[Result, None, None]:
    from concurrent.futures import Future, ProcessPoolExecutor
    from concurrent.futures.process import BrokenProcessPool
    from multiprocessing import get_context

    try:
        # Not forked: a child must not share the database's connection or locks.
        pool = ProcessPoolExecutor(count, get_context("spawn"), _start_worker)
    except (OSError, NotImplementedError):  # a system without working semaphores
        yield from map(work, jobs)
        return
    pending: deque[Future[Result]] = deque()
    try:
        for job in jobs:
            pending.append(pool.submit(work, job))
            if len(pending) > 2 * count:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenProcessPool:
        message = Text(
            "A worker process was ended, and nothing was written. If memory is short, set NENKIN_WORKERS=1.",
            "計算用のプロセスが終了したため、何も書き込んでいません。メモリ不足なら NENKIN_WORKERS=1 を設定します。",
        )
        raise NenkinError("worker_ended", message) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        with suppress(OSError):
            os.nice(_GIVING_WAY)
    Thread(target=end_with_parent, daemon=True).start()
    # A replay makes millions of short-lived objects and no cycles, so collecting often finds nothing.
    gc.set_threshold(200_000)
