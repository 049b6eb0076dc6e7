"""Time and memory of a whole process, and ratios of short things measured in turn."""

import os
import subprocess
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from statistics import median
from typing import NamedTuple

import psutil


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(*command: object, env: Mapping[str, str] | None = None) -> Cost:
    """The memory is the greatest sum of the resident sizes of the process and its children."""
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, env={**os.environ, **(env or {})}
    ) as run:
        process = psutil.Process(run.pid)
        while run.returncode is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())))
            with suppress(subprocess.TimeoutExpired):
                run.wait(0.25)
    if run.returncode:
        raise SystemExit(f"{command} ended with status {run.returncode}")
    return Cost(time.perf_counter() - start, peak / 1e6)


def quietly(*command: object) -> Callable[[], object]:
    return lambda: subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL, check=True)


def in_turn(rounds: int, *actions: Callable[[], object]) -> list[float]:
    """The median seconds of each."""
    times: list[list[float]] = [[] for _ in actions]
    for _ in range(rounds):
        for action, taken in zip(actions, times, strict=True):
            start = time.perf_counter()
            action()
            taken.append(time.perf_counter() - start)
    return [median(taken) for taken in times]
