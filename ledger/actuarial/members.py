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
    age: Ints  # as the basis counts it, for probabilities and discounting
    full_age: Ints  # 満年齢, by which the plan's rules decide what is due
    service: Floats
    past_service: Floats  # the part of `service` from before joining
    to_retirement: Floats  # years until the day of the 定年; NaN unless that day is known and still to come
    salary: Floats  # monthly, before any cap; NaN where neither benefit nor contribution needs it
    credit: Floats  # the coming year's points
    balance: Floats  # points, an account, or the sum of each year's monthly salary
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
    lump_sum: Floats  # 繰下げ中の脱退一時金, as it will be paid
    lump_sum_wait: Ints

    def parts(self, annuities: Annuities) -> tuple[Floats, Floats]:
        return annuities.parts(self.table, self.age, self.start, self.guarantee, self.life)


@dataclass(frozen=True, slots=True)
class Group:
    """`protected` are the same recipients, with the benefits that 令37条 protects."""

    section: Section
    staff: Staff
    recipients: Recipients
    protected: Recipients
