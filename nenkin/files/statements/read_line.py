"""What a preview shows of a published statement."""

from dataclasses import dataclass
from datetime import date

from ledger.core.text import Text


@dataclass(frozen=True, slots=True)
class ReadLine:
    """A line of a statement beside what it was read as. `amount` is in yen."""

    place: Text
    words: str
    printed: str
    year_end: date | None
    read_as: Text
    amount: int | None
