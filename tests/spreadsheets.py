"""Events as the tables that an office would make of them."""

import csv
import subprocess
from io import StringIO
from pathlib import Path

import openpyxl
import yaml

from ledger.rules.glossary import TERMS
from tests.histories import ROOT


def demo_events():
    files = ("demo.yaml", "demo-correction.yaml")
    return [
        e for name in files for e in yaml.safe_load((ROOT / "examples" / name).read_text(encoding="utf-8"))
    ]


def flattened(stated, prefix=""):
    for name, value in stated.items():
        heading = prefix + TERMS[name].ja
        if isinstance(value, dict):
            yield from flattened(value, f"{heading}.")
        elif isinstance(value, list):
            yield heading, ", ".join(map(str, value))
        else:
            yield heading, TERMS[f"{name}:{value}"].ja if f"{name}:{value}" in TERMS else value


def as_rows(events):
    records = [dict(flattened(event)) for event in events]
    headings = list(dict.fromkeys(heading for record in records for heading in record))
    return [headings, *([record.get(heading) for heading in headings] for record in records)]


def transposed(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def write_csv(name, rows, encoding="utf-8", delimiter=","):
    text = StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    Path(name).write_bytes(text.getvalue().encode(encoding))
    return name


def write_xlsx(name, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.title = "記録"
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(name)
    return name


def convert(soffice, name, format):
    """Through LibreOffice, with a profile of its own so that tests can run side by side."""
    profile = Path("profile").absolute().as_uri()
    command = [
        soffice,
        f"-env:UserInstallation={profile}",
        "--headless",
        "--convert-to",
        format,
        "--outdir",
        "converted",
        name,
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return Path("converted", name).with_suffix(f".{format}")
