"""Signed-in readers of the web app, with and without an import under way."""

import re
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from random import Random
from typing import NamedTuple
from urllib.parse import urlencode

READERS, PASSWORD = 20, "a benchmark's password"
# Seconds between one reader's pages. With one second, the readers alone keep the server busy.
MEAN_PAUSE = 3.0


class Load(NamedTuple):
    requests: int
    failed: int
    slowest_twentieth: float  # the 95th percentile, in seconds
    sign_in: float  # the median


@contextmanager
def serving(*command: str) -> Iterator[int]:
    """The port of a server on loopback."""
    with subprocess.Popen(
        [*command, "serve", "--port", "0"], stdout=subprocess.PIPE, encoding="utf-8"
    ) as server:
        try:
            assert server.stdout is not None
            yield next(
                int(found[1]) for line in server.stdout if (found := re.search(r"http://\S+:(\d+)", line))
            )
        finally:
            server.terminate()


def request(
    port: int, path: str, cookie: str = "", form: dict[str, str] | None = None
) -> tuple[int, str, str]:
    """The status, the cookie that it sets, and the body."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        headers = {"Cookie": cookie, "Content-Type": "application/x-www-form-urlencoded"}
        connection.request("POST" if form else "GET", path, form and urlencode(form), headers)
        response = connection.getresponse()
        return (
            response.status,
            response.getheader("set-cookie", "").partition(";")[0],
            response.read().decode(),
        )


def sign_in(port: int, name: str) -> str:
    _, visitor, page = request(port, "/sign-in")
    csrf = re.findall(r'name="csrf" value="([^"]*)"', page)[0]
    status, cookie, _ = request(port, "/sign-in", visitor, {"csrf": csrf, "name": name, "password": PASSWORD})
    if status != 303:
        raise SystemExit(f"Signing in gave {status}")
    return cookie


def page(port: int, cookie: str, path: str) -> Callable[[], None]:
    def fetch() -> None:
        if (status := request(port, path, cookie)[0]) != 200:
            raise SystemExit(f"{path} gave {status}")

    return fetch


def load(
    port: int, cookies: Sequence[str], name: str, plans: Sequence[str], meanwhile: Callable[[], object]
) -> Load:
    """For as long as `meanwhile` lasts. Someone also signs in every five seconds."""
    times: list[tuple[float, bool]] = []
    sign_ins: list[float] = []
    over = False

    def read(number: int) -> None:
        random = Random(number)
        while True:
            time.sleep(random.uniform(0, 2 * MEAN_PAUSE))
            if over:
                return
            plan, start = random.choice(plans), time.perf_counter()
            path = random.choice(("/", f"/plans/{plan}", f"/plans/{plan}/history", f"/api/plans/{plan}"))
            try:
                status = request(port, path, cookies[number])[0]
            except OSError:
                status = 0
            times.append((time.perf_counter() - start, status == 200))

    def keep_signing_in() -> None:
        while not (over and sign_ins):
            time.sleep(5)
            start = time.perf_counter()
            sign_in(port, name)
            sign_ins.append(time.perf_counter() - start)

    with ThreadPoolExecutor(len(cookies) + 1) as pool:
        running = [pool.submit(keep_signing_in), *(pool.submit(read, n) for n in range(len(cookies)))]
        try:
            meanwhile()
        finally:
            over = True
        for each in running:
            each.result()
    seconds = sorted(taken for taken, _ in times)
    failed = sum(not ok for _, ok in times)
    return Load(len(times), failed, seconds[len(seconds) * 19 // 20], sorted(sign_ins)[len(sign_ins) // 2])
