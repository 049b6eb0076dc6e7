"""What can be checked of Windows without one."""

import os
import pty
import subprocess
from contextlib import suppress
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.support.histories import opening
from tests.support.serving import COMMAND
from windows import bundle


def wheel(name, *requirements):
    with ZipFile(path := Path(f"{name}-1.0-py3-none-any.whl"), "w") as archive:
        archive.writestr(
            f"{name}-1.0.dist-info/METADATA", "".join(f"Requires-Dist: {r}\n" for r in requirements)
        )
    return path


def test_the_bundle_follows_windows_markers_and_extras():
    product = wheel("product", "driver[binary]", 'tests; extra == "dev"', 'loop; sys_platform != "win32"')
    index = {
        "driver": wheel(
            "driver",
            'binary; extra == "binary"',
            'zones; sys_platform == "win32"',
            'old; python_version < "3.12"',
        ),
        "binary": wheel("binary", "driver"),
        "zones": wheel("zones", 'colour; platform_system == "Windows"'),
        "colour": wheel("colour"),
    }

    def fetch(wanted):
        return {each.name: index[each.name] for each in wanted}

    bundle.write_folder(Path("out"), bundle.closure(product, "3.13", fetch), "3.13")
    assert {path.name for path in Path("out/wheels").iterdir()} == {product.name, *map(str, index.values())}
    script = Path("out/install.bat").read_bytes()
    assert (b"py -3.13 " in script, b"--no-index" in script, script.count(b"\n")) == (
        True,
        True,
        script.count(b"\r\n"),
    )
    with pytest.raises(SystemExit, match="does not satisfy colour>=2"):
        bundle.closure(wheel("product", "colour>=2"), "3.13", fetch)


def test_progress_on_a_terminal_needs_no_escape_code(ledger):
    ledger.record([opening()])
    ours, theirs = pty.openpty()
    subprocess.run([*COMMAND, "rebuild"], stdout=subprocess.DEVNULL, stderr=theirs, check=True)
    os.close(theirs)
    shown = b""
    with suppress(OSError), os.fdopen(ours, "rb", 0) as terminal:
        while piece := terminal.read(4096):
            shown += piece
    assert b"1 of 1 plans" in shown
    assert b"\x1b" not in shown
