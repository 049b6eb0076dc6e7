"""Builds a folder of Windows wheels with an install script, for an office with no internet.

    python -m windows.bundle [--python 3.11] [--out dist/nenkin-ledger-windows]

pip picks wheels for another platform, but reads `sys_platform == "win32"` for this one. So the requirements
are followed here, under Windows's markers, and pip fetches each one alone.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from email import message_from_bytes
from hashlib import sha256
from pathlib import Path
from zipfile import ZipFile

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

ROOT = Path(__file__).resolve().parent.parent


def markers(python: str) -> dict[str, str]:
    return {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "platform_release": "10",
        "platform_version": "10.0",
        "implementation_name": "cpython",
        "platform_python_implementation": "CPython",
        "python_version": python,
        "python_full_version": f"{python}.0",
        "implementation_version": f"{python}.0",
    }


def needs(wheel: Path, extras: set[str], python: str) -> Iterator[Requirement]:
    with ZipFile(wheel) as archive:
        name = next(n for n in archive.namelist() if n.endswith(".dist-info/METADATA") and n.count("/") == 1)
        stated = message_from_bytes(archive.read(name)).get_all("Requires-Dist", [])
    for requirement in map(Requirement, stated):
        marker, requirement.marker = requirement.marker, None
        if marker is None or any(marker.evaluate(markers(python) | {"extra": e}) for e in ("", *extras)):
            yield requirement


def closure(product: Path, python: str, fetch: Callable[[list[Requirement]], dict[str, Path]]) -> list[Path]:
    """Every wheel that the product needs on Windows. `fetch` gives wheels by their projects' names."""
    wheels: dict[str, Path] = {}
    wanted, followed = list(needs(product, set(), python)), set()
    while wanted:
        if new := [each for each in wanted if canonicalize_name(each.name) not in wheels]:
            wheels |= fetch(new)
        further = []
        for each in wanted:
            wheel = wheels[canonicalize_name(each.name)]
            if not each.specifier.contains(parse_wheel_filename(wheel.name)[1], prereleases=True):
                raise SystemExit(f"{wheel.name} does not satisfy {each}. Pin it in constraints.txt.")
            if (key := (wheel, frozenset(each.extras))) not in followed:
                followed.add(key)
                further += needs(wheel, each.extras, python)
        wanted = further
    return [product, *sorted(wheels.values())]


def write_folder(out: Path, wheels: list[Path], python: str) -> None:
    (out / "wheels").mkdir(parents=True)
    lines = []
    for wheel in wheels:
        shutil.copy(wheel, out / "wheels")
        name, version, *_ = parse_wheel_filename(wheel.name)
        lines.append(f"{name}=={version} --hash=sha256:{sha256(wheel.read_bytes()).hexdigest()}\n")
    (out / "requirements.txt").write_text("".join(lines), "ascii", newline="\r\n")
    for script in Path(__file__).parent.glob("*.bat"):
        # cmd.exe loses its labels in a file with bare line feeds.
        text = script.read_text("ascii").replace("@PYTHON@", python)
        (out / script.name).write_text(text, "ascii", newline="\r\n")
    shutil.copy(ROOT / "LICENSE", out / "LICENSE.txt")
    shutil.copy(ROOT / "docs" / "guide.ja.md", out)


def _pip(*arguments: object) -> None:
    command = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *map(str, arguments)]
    if subprocess.run(command, check=False).returncode:
        raise SystemExit(f"pip {arguments[0]} failed, and no folder was made.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--python", default="3.11", help="the version that the office has")
    parser.add_argument("--out", type=Path, default=ROOT / "dist" / "nenkin-ledger-windows")
    options = parser.parse_args()
    if options.out.exists():
        raise SystemExit(f"{options.out} exists already. Remove it, or choose another with --out.")
    with tempfile.TemporaryDirectory() as name:
        built, fetched = Path(name, "built"), Path(name, "fetched")

        def fetch(requirements: list[Requirement]) -> dict[str, Path]:
            target = "--platform", "win_amd64", "--python-version", options.python, "--only-binary", ":all:"
            pins = "--constraint", ROOT / "constraints.txt"
            _pip("download", "--no-deps", "--dest", fetched, *target, *pins, *requirements)
            return {parse_wheel_filename(wheel.name)[0]: wheel for wheel in fetched.glob("*.whl")}

        _pip("wheel", "--no-deps", "--wheel-dir", built, ROOT)
        wheels = closure(next(built.glob("*.whl")), options.python, fetch)
        write_folder(options.out, wheels, options.python)
    print(f"{options.out}: {len(wheels)} wheels for 64-bit Python {options.python}. Untested on Windows.")


if __name__ == "__main__":
    main()
