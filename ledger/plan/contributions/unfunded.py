"""Whether a change of contribution between recalculations leaves the liability unfunded (法57条)."""

from collections.abc import Sequence
from fractions import Fraction

from ledger.core.findings import Notice
from ledger.core.quantity import Number, Quantity
from ledger.events.fiscal import ContributionChange
from ledger.plan.contributions import running
from ledger.plan.posting import Posting, said
from ledger.rules.calendar import start_of
from ledger.rules.layers import Layer, LevelLayer, key_of, yearly_amount


def check_normal_cut(post: Posting, event: ContributionChange, earlier: Sequence[Layer]) -> None:
    """On the same payroll and headcount. One that states its new present value is judged by that."""
    layers = post.books.layers("normal")
    moment = max([start_of(event.date), *(layer.start for layer in layers)])
    before = post.before.facts["annual_normal_contribution"]
    if earlier:
        before = yearly_amount(earlier, post.facts, moment)
    after = yearly_amount(layers, post.facts, moment)
    if (before - after).known:
        is_lower = before.exceeds(after)
    else:
        old, new = _levels(earlier, moment), _levels(layers, moment)
        is_lower = old.keys() >= new.keys() and old != new and all(new[key] <= old[key] for key in new)
    if is_lower and event.normal_contribution_pv is None:
        post.warn(NORMAL_LOWERED)


def _levels(layers: Sequence[Layer], moment: Fraction) -> dict[object, Number]:
    """For lack of a payroll or a headcount, rates are held against rates and amounts against amounts."""
    return {
        (key_of(layer.part), layer.basis): layer.level
        for layer in layers
        if isinstance(layer, LevelLayer) and layer.start <= moment < layer.end
    }


def check_still_funded(post: Posting, event: ContributionChange, old: Quantity, new: Quantity) -> None:
    """`old` and `new` are the 特別掛金収入現価."""
    lost = (post.before.facts["normal_contribution_pv"] - event.normal_contribution_pv).otherwise(0)
    gap = old - new + lost
    if gap.exceeds(running.tolerance(post, old + lost, post.books.valuation_date, event.unit_size)):
        post.warn(VALUE_LOWERED, gap=said("amount", gap))


NORMAL_LOWERED = Notice(
    "liability_unfunded",
    "法57条, 規則45条2項",
    "The 標準掛金 is lowered outside a recalculation. That raises the 数理債務, and nothing funds the rise.",
    "再計算によらず標準掛金を引き下げています。数理債務が増えますが、それを賄う掛金がありません。",
)
VALUE_LOWERED = Notice(
    "liability_unfunded",
    "規則46条1項, 50条4号ホ",
    "The change lowers the present value of the contributions by {gap}, which leaves that much of the "
    "liability unfunded. Lowering them takes a recalculation.",
    "この変更で掛金収入現価が{gap}減り、その分の過去勤務債務を償却できなくなります。掛金の引下げには再計算が必要です。",
)
