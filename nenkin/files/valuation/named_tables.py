"""Finding the tables that a basis names: beside it, among files given with it, or as sheets of its workbook."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from ledger.core.findings import Problem, Refused
from ledger.core.text import Text, verbatim
from nenkin.files.source import Source, folded, refusal
from nenkin.files.tables.formats import is_table, read_grids
from nenkin.files.valuation.age_tables import TableFile

T = TypeVar("T")

TABLE_FIELDS = (
    "mortality",
    "statutory_mortality",
    "benefit_rates",
    "age_rates",
    "withdrawal_rates",
    "salary_scale",
    "points_scale",
)


def plain_name(name: str) -> str:
    """A file's name without its folder, as Windows would match it."""
    return folded(name).replace("\\", "/").rpartition("/")[2].casefold()


class NamedTables:
    """Given files and not a folder, it never reads the disk: the basis may be a stranger's upload."""

    def __init__(
        self, beside: Path | Sequence[Source], basis: Source | None, problems: list[Problem]
    ) -> None:
        self.beside, self.problems = beside, problems
        self.hashes: dict[str, str] = {}
        grids = read_grids(basis) if basis and is_table(basis) and basis.data.lstrip()[:1] != b"{" else []
        self._sheets = {
            folded(grid.sheet): TableFile(grid.source, grid.sheet) for grid in grids if grid.sheet
        }

    def read(self, name: str | None, reader: Callable[[TableFile], T]) -> T | None:
        if name is None:
            return None
        try:
            file = self._sheets.get(folded(name)) or TableFile(self._file(name))
            self.hashes[name] = file.source.sha256
            return reader(file)
        except Refused as refused:
            self.problems += refused.problems
            return None

    def _file(self, name: str) -> Source:
        if isinstance(self.beside, Path):
            return Source.of(self.beside / name.replace("\\", "/"))
        found = {source.data: source for source in self.beside if plain_name(source.name) == plain_name(name)}
        if len(found) == 1:
            return found.popitem()[1]
        message = Text(
            "The basis names this table. Give exactly one file of that name with it, or make it a sheet of the basis.",
            "評価の前提に指定された表です。この名前のファイルを1つだけ一緒に指定するか、評価の前提のシートにしてください。",
        )
        raise refusal("table_not_given", message, verbatim(name[:200]))
