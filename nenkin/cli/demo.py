"""The invented demo plan, in a temporary ledger of its own."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ledger.core.text import UNIT, Text, verbatim
from nenkin.api import Ledger
from nenkin.files.bundled import bundled
from nenkin.views.board.verdicts import MARKS, Verdict, verdicts
from nenkin.views.tables import YEAR, Table, Value

PLAN = "demo"

# Two files, so that there is a state of knowledge before the correction.
FILES = ("demo.yaml", "demo-correction.yaml")

_STORY = {
    2015: Text("A deficit, met from reserves", "不足金を別途積立金で補てん"),
    2017: Text("Recalculated: new standard", "再計算で新基準へ移行"),
    2019: Text("Markets fall, a test fails", "相場が下落し、基準に抵触"),
    2020: Text("Extra payment; it recovers", "特例掛金を決定、積立は回復"),
    2023: Text("A typo, corrected later", "転記誤りを後日訂正"),
    2025: Text("The latest closing", "直近の決算"),
}


@contextmanager
def demo_ledger() -> Iterator[Ledger]:
    with (
        TemporaryDirectory(prefix="nenkin-demo-") as folder,
        Ledger(Path(folder, "demo.db"), user="demo") as ledger,
    ):
        for name in FILES:
            ledger.record(bundled("examples") / name)
        yield ledger


def one_screen(ledger: Ledger) -> list[Table]:
    """The story, the verdicts and what to try next, in 24 lines of 80 columns."""
    history = ledger.history(PLAN)
    title = Text(
        "{name}: {n} invented years ({u})",
        "{name}の{n}年間（金額は{u}）",
        name=history.name,
        n=len(history.years) - 1,
        u=UNIT,
    )
    tests = Text("継続", "継続"), Text("非継続", "非継続")
    columns = (
        YEAR,
        Text("Assets", "純資産額"),
        Text("Result", "剰余金"),
        *tests,
        Text("What happened", "できごと"),
    )
    story = Table(title, columns)
    for year in (year for year in history.years if year.fiscal_year in _STORY):
        amounts = (Value(name, year.figures[name]) for name in ("net_assets", "surplus"))
        story.rows.append(
            (year.fiscal_year, *amounts, *map(_marked, verdicts(year)), _STORY[year.fiscal_year])
        )
    story.notes.append(
        Text(
            "The ratios if the plan goes on (継続) or ends (非継続): ○ passed, × failed.",
            "継続・非継続は財政検証の積立比率です。○は基準を満たし、×は抵触しています。",
        )
    )
    moved = next(
        c for c in ledger.diff(PLAN, from_known_at=history.seq - 1).restated if c.name == "net_assets"
    )
    story.notes.append(
        Text(
            "The correction moved FY{y} by {x:,} yen. Both versions replay.",
            "訂正で{y}年度の純資産額は{x:,}円動きました。訂正前も再現できます。",
            y=moved.fiscal_year,
            x=moved.difference,
        )
    )
    return [story, _next_steps()]


def _marked(verdict: Verdict) -> Text:
    return verbatim(f"{verdict.ratio} {MARKS[verdict.outcome]}")


def _next_steps() -> Table:
    """`make demo` leaves the command in a folder that is not on the path."""
    command = "nenkin" if shutil.which("nenkin") else _nearby(Path(sys.argv[0]))
    steps = (
        (Text("Open it in a browser:", "ブラウザーで開く"), ["demo --serve"]),
        (
            Text(
                "Or record it, explain the bad year, and write the board's two pages:",
                "帳簿に記録し、抵触した年度の計算過程と、理事会向けの概要を出す",
            ),
            [
                f"--db demo.db record {_nearby(bundled('examples') / FILES[0])}",
                f"--db demo.db explain {PLAN} --fy 2019",
                f"--db demo.db export {PLAN} --fy 2019 --format summary",
            ],
        ),
    )
    notes = [
        line for what, lines in steps for line in (what, *(verbatim(f"  {command} {each}") for each in lines))
    ]
    return Table(Text("Try next", "次に試すこと"), notes=notes)


def _nearby(path: Path) -> str:
    words = str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
    return f'"{words}"' if " " in words else words
