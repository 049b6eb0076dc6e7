"""A throw-away PostgreSQL for the benchmarks and the tests, run from the programs installed on the machine."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

NOT_INSTALLED = "PostgreSQL's server is not installed: install it, or put the folder of initdb on PATH"


def programs() -> Path | None:
    """The folder of initdb. Debian and Ubuntu keep it off PATH."""
    if on_path := shutil.which("initdb"):
        return Path(on_path).resolve().parent
    packaged = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    return max((found.parent for found in packaged), key=lambda path: float(path.parent.name), default=None)


@dataclass(frozen=True)
class Server:
    """It listens only on a socket file in its own folder."""

    programs: Path
    folder: Path
    user: str | None

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://postgres@/{database}?host={quote(str(self.folder))}"

    def run(self, program: str, *arguments: str) -> None:
        command = [self.programs / program, "--pgdata", self.folder, *arguments]
        done = subprocess.run(command, user=self.user, cwd=self.folder, capture_output=True, check=False)
        if done.returncode:
            raise RuntimeError(f"{program} failed: {done.stderr.decode(errors='replace')}")

    def start(self) -> None:
        options = f"-h '' -p 5432 -k '{self.folder}'"
        self.run("pg_ctl", "--wait", "--log", "server.log", "--options", options, "start")

    def crash(self) -> None:
        """Stops with no checkpoint, so the next start recovers from the log."""
        self.run("pg_ctl", "--wait", "--mode", "immediate", "stop")


@contextmanager
def throw_away_server() -> Iterator[Server]:
    if (found := programs()) is None:
        raise SystemExit(NOT_INSTALLED)
    # PostgreSQL refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="nenkin-pg-") as folder:
        if user:
            shutil.chown(folder, user)
        server = Server(found, Path(folder), user)
        server.run("initdb", "--auth=trust", "--encoding=UTF8", "--username=postgres")
        server.start()
        try:
            yield server
        finally:
            if (server.folder / "postmaster.pid").exists():
                server.crash()
