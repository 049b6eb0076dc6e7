"""A long table read column by column into arrays, so that a million rows take seconds.

No row is passed over in silence: a remark or a total under the headings is reported, and anything else
must be a record.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from ledger.actuarial.arrays import Flags, Floats
from ledger.core.findings import Finding, Problem, Refused
from ledger.core.glossary import field_label
from ledger.core.text import Text, joined, verbatim
from nenkin.files.parsing.fields import no_table, required
from nenkin.files.source import Source
from nenkin.files.tables.column_sheet import UNREADABLE, ColumnSheet, Layout
from nenkin.files.tables.formats import read_grids
from nenkin.files.tables.grid import Grid
from nenkin.files.tables.mistakes import Mistakes


class Records:
    """The rows of every sheet that has the table, file by file. A number that is blank or unreadable is NaN.

    With `only`, the sheet of that name is read and the others are left alone.
    """

    def __init__(
        self, sources: Source | Sequence[Source], layout: Layout, mistakes: Mistakes, only: str | None = None
    ) -> None:
        sources = [sources] if isinstance(sources, Source) else sources
        self.source, self.mistakes = sources[0], mistakes
        self.findings: list[Finding] = []
        self._sheets = [sheet for source in sources for sheet in self._read(source, layout, only)]
        self._starts = np.cumsum([0, *(len(sheet.numbers) for sheet in self._sheets)])
        self.count = int(self._starts[-1])
        self.present = {name for sheet in self._sheets for name in sheet.positions}
        self.remarks = [remark for sheet in self._sheets for remark in sheet.remarks]
        self.texts = {name: [t for sheet in self._sheets for t in sheet.texts[name]] for name in layout.texts}
        self.values: dict[str, Floats] = {}
        self.unreadable = np.zeros(self.count, dtype=bool)
        for name in layout.shape.fields.keys() - {*layout.texts, *layout.ignored}:
            self.values[name] = self._gathered(name)
        if skipped := [sheet.grid.place(n) for sheet in self._sheets for n in sheet.skipped]:
            message = Text(
                "Rows taken as remarks or totals, and not as records: {n:,} ({places}).",
                "注記・合計とみなして読み飛ばした行が{n:,}行あります（{places}）。",
                n=len(skipped),
                places=joined([*skipped[:10], *[verbatim("…")] * (len(skipped) > 10)], "; "),
            )
            self.findings.append(Finding("rows_skipped", "info", message))
        if not self.count and not mistakes.problems:
            message = Text("The table has no rows.", "表にデータの行がありません。")
            raise Refused([Problem("no_rows", message, place=self._sheets[0].grid.place())])

    def _read(self, source: Source, layout: Layout, only: str | None) -> list[ColumnSheet]:
        sheets, grids = [], [grid for grid in read_grids(source) if only in (None, grid.sheet)]
        for grid in grids:
            sheet = ColumnSheet(grid, layout, self.mistakes)
            if not grid.hidden and sheet.read():
                sheets.append(sheet)
            elif len(grids) > 1 and any(any(row) for row in grid.rows()) and not _is_guidance(grid):
                message = Text(
                    "{sheet} was not read: it is hidden, or lacks the headings.",
                    "{sheet}は、非表示か見出しがないため読み込んでいません。",
                    sheet=grid.place(),
                )
                self.findings.append(Finding("sheet_not_read", "warning", message))
        if not sheets:
            raise source.refusal("no_table", no_table((*layout.anchors, *layout.shape.required)))
        return sheets

    def sheets(self) -> Iterator[tuple[ColumnSheet, slice]]:
        """Each with its part of the records."""
        return zip(self._sheets, map(slice, self._starts, self._starts[1:]), strict=True)

    def keep(self, rows: Flags) -> None:
        """The others go, and each that stays still knows its cell."""
        for sheet, part in list(self.sheets()):
            sheet.numbers[:] = compress(sheet.numbers, rows[part].tolist())
        self._starts = np.cumsum([0, *(len(sheet.numbers) for sheet in self._sheets)])
        self.count, self.unreadable = int(self._starts[-1]), self.unreadable[rows]
        self.texts = {name: list(compress(texts, rows.tolist())) for name, texts in self.texts.items()}
        self.values = {
            name: values[rows] if name in self.present else values[: self.count]
            for name, values in self.values.items()
        }

    def _gathered(self, name: str) -> Floats:
        if name not in self.present or not self.count:
            return np.broadcast_to(np.nan, self.count)
        parts = [sheet.parts.pop(name, []) or [np.full(len(sheet.numbers), np.nan)] for sheet in self._sheets]
        values = np.concatenate([part for sheet in parts for part in sheet])
        bad = values == UNREADABLE
        self.unreadable |= bad
        values[bad] = np.nan
        return values

    def place(self, record: int, field: str | None = None) -> Text:
        number = int(np.searchsorted(self._starts, record, side="right")) - 1
        sheet = self._sheets[number]
        return sheet.grid.place(
            sheet.numbers[record - self._starts[number]], sheet.positions.get(field or "")
        )

    def object_to(
        self, rows: Flags, code: str, field: str, message: Text, article: str | None = None
    ) -> None:
        """A row with an unreadable cell has been reported, and what seems to be missing there may not be."""
        if code == "missing_field":
            rows = rows & ~self.unreadable
        self.mistakes.each(
            np.flatnonzero(rows), lambda row: Problem(code, message, article, field, self.place(row, field))
        )

    def require(self, *names: str) -> None:
        for name in names:
            if name in self.present:
                self.object_to(np.isnan(self.values[name]), "missing_field", name, required(name))
            else:
                self.mistakes.add(no_column(name, verbatim(self.source.name)))


def _is_guidance(grid: Grid) -> bool:
    """A sheet of remarks can be marked with #, as a column can."""
    return (grid.sheet or "").startswith("#")


def no_column(name: str, place: Text) -> Problem:
    message = Text("There is no column {field}.", "{field}の列がありません。", field=field_label(name))
    return Problem("missing_field", message, field=name, place=place)
