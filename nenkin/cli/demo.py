"""The invented demo plan, in a temporary ledger of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from nenkin.api import Ledger
from nenkin.files.bundled import bundled

PLAN = "demo"

# Two files, so that there is a state of knowledge before the correction.
FILES = ("demo.yaml", "demo-correction.yaml")


@contextmanager
def demo_ledger() -> Iterator[Ledger]:
    with (
        TemporaryDirectory(prefix="nenkin-demo-") as folder,
        Ledger(Path(folder, "demo.db"), user="demo") as ledger,
    ):
        for name in FILES:
            ledger.record(bundled("examples") / name)
        yield ledger
