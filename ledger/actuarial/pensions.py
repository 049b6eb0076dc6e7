"""The value of pensions in payment and of deferred pensions and lump sums."""

import numpy as np

from ledger.actuarial.annuities import Annuities
from ledger.actuarial.arrays import Ints, blocks, to_yen
from ledger.actuarial.members import Recipients


def pension_values(recipients: Recipients, annuities: Annuities) -> Ints:
    """年金額 × (確定年金現価率 + 据置終身年金現価率): 実務基準 第4節2(2)②(ⅰ), (ⅱ)."""
    values = np.empty(len(recipients))
    for block in blocks(len(recipients), 8192):
        some = recipients[block]
        guaranteed, life = some.parts(annuities)
        values[block] = some.pension * (guaranteed + life)
    if recipients.lump_sum.any():
        values += recipients.lump_sum * annuities.discount[recipients.lump_sum_wait]
    return to_yen(values)
