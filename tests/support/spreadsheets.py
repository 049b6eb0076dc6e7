"""Events as the tables that an office would make of them."""

import csv
import subprocess
from io import StringIO
from pathlib import Path

import openpyxl
import pytest
import yaml

from ledger.core.glossary import TERMS
from nenkin import Ledger, Refused
from tests.support.histories import ROOT, appropriation, closing, opening

EVENTS = [
    opening(
        name="髙①㈱基金",
        unit="千円",
        net_assets=4000,
        actuarial_liability=5000,
        special_contribution_pv=1000,
        deterioration_risk=3000,
        interest_rate="2.5%",
    ),
    closing(2019, 3000, 5000, 1000, unit="千円", reported={"reserve": 4000, "surplus": -1000}),
    appropriation(2019),
]
HEADINGS = [
    "制度",
    "種別",
    "日付",
    "名称",
    "基準",
    "純資産額",
    "数理債務",
    "特別掛金収入現価",
    "財政悪化リスク相当額",
    "予定利率",
    "責任準備金",
    "当年度不足金",
]
BODY = [
    [
        "p",
        "開始残高",
        "平成30年3月31日",
        "髙①㈱基金",
        "新基準",
        "4,000",
        "５，０００",
        1000,
        "　3000 ",
        "2.5%",
        None,
        None,
    ],
    ["p", "決算", "H31.3.31", None, None, "3,000", 5000, 1000, "－", None, 4000, 1000],
    ["p", "不足金処理", "令和元年7月20日", *[None] * 9],
]
TABLE = [
    ["見本基金 決算一覧"],
    [None] * 11 + ["（単位：千円）"],
    [],
    HEADINGS,
    BODY[0],
    [],
    *BODY[1:],
    [],
    ["※ 金額は千円未満切捨て", "経理課"],
]


YEARS = [["制度", "p"], ["区分", "科目", "単位", "令和元年度", "平成30年度", "備考"], ["【資産】"], ["資産", "純資産額", "千円", 500, 700, "時価"],
         ["負債", "数理債務", "千円", 400, 400], [None, "特別掛金収入現価", "千円", 100, 100], [None, "リスク充当額", "千円", 200, 400]]  # fmt: skip


def assert_same(name):
    """The file states exactly the clean events."""
    with Ledger("clean.db") as ledger:
        ledger.record(EVENTS)
        receipt = ledger.record(name, dry_run=True)
    assert (receipt.added, receipt.repeated) == (0, 3)


def refused(name):
    with pytest.raises(Refused) as caught:
        Ledger().record(name)
    assert not Path("nenkin.db").exists()
    return str(caught.value)


def changed(row, column, value, table=TABLE):
    rows = [list(cells) for cells in table]
    rows[row] += [None] * (column + 1 - len(rows[row]))
    rows[row][column] = value
    return rows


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
