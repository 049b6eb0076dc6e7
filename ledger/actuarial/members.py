"""The people of one 給付区分, as arrays. `row` is each one's position in the census."""

from dataclasses import dataclass

from ledger.actuarial.annuities import Annuities
from ledger.actuarial.arrays import Columns, Flags, Floats, Ints
from ledger.actuarial.basis import Section


@dataclass(frozen=True)
class Staff(Columns):
    """加入者. Points are held at their value in yen, so that they and a cash balance grow alike."""

    row: Ints
    sex: Ints
    age: Ints
    service: Floats
    past_service: Floats  # the part of `service` from before joining
    salary: Floats  # monthly; NaN where neither benefit nor contribution needs it
    credit: Floats  # added to the balance at the end of the coming year
    balance: Floats
    principal: Floats  # the balance without its revaluation
    member_funded: Floats
    reserve: Floats  # NaN unless stated


@dataclass(frozen=True)
class Recipients(Columns):
    """年金受給者 and 受給待期脱退者. `table` is the row of `Mortality.former` that applies."""

    row: Ints
    table: Ints
    age: Ints
    pension: Floats
    start: Ints
    guarantee: Floats
    life: Flags

    def parts(self, annuities: Annuities) -> tuple[Floats, Floats]:
        return annuities.parts(self.table, self.age, self.start, self.guarantee, self.life)


@dataclass(frozen=True, slots=True)
class Group:
    section: Section
    staff: Staff
    recipients: Recipients
