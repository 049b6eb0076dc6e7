"""Groups of fields that several events share or nest."""

from decimal import Decimal
from typing import Any

from pydantic import BaseModel, ConfigDict


class Stated(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def numbers(self) -> dict[str, int | Decimal]:
        """The numbers that were stated at this level, by name."""
        return {name: value for name, value in self.__dict__.items() if type(value) in (int, Decimal)}

    def stated(self) -> dict[str, Any]:
        """What was stated, as JSON values."""
        return self.model_dump(mode="json", exclude_none=True)


class Terms(Stated):
    """The plan's rules (規約), as far as the calculations depend on them."""

    name: str | None = None

    def amended(self, change: "Terms") -> "Terms":
        stated = {name: getattr(change, name) for name in Terms.model_fields}
        return self.model_copy(update={name: value for name, value in stated.items() if value is not None})
