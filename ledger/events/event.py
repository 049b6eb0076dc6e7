"""What every event states."""

import datetime
from typing import Literal

from ledger.events.parts import Stated

Unit = Literal["円", "千円", "万円", "百万円", "億円"]
UNIT_SIZE: dict[str, int] = {"円": 1, "千円": 10**3, "万円": 10**4, "百万円": 10**6, "億円": 10**8}


class StatedException(Stated):
    """Why a statutory limit on one field does not hold here. `field` is the path that the refusal reports."""

    field: str
    reason: str


class Excusable(Stated):
    """An event that is held against the law's limits."""

    exceptions: tuple[StatedException, ...] | None = None


class Event(Stated):
    plan: str
    type: str
    date: datetime.date
    unit: Unit | None = None  # the unit of the source, which sets the tolerance for `reported`
    note: str | None = None
    id: str | None = None
    corrects: int | None = None
    correction_reason: str | None = None
    reported: dict[str, bool | int | str] | None = None

    @property
    def is_last(self) -> bool:
        """Whether the plan ends with this event."""
        return False

    @property
    def unit_size(self) -> int:
        return UNIT_SIZE[self.unit or "円"]
