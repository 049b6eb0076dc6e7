"""過去勤務債務 at a recalculation, and what it does to the 別途積立金 and the 繰越不足金."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.quantity import ZERO, Quantity
from ledger.core.text import Text
from ledger.events.fiscal import Recalculation
from ledger.plan.contributions import base_values, running
from ledger.plan.posting import Posting, said
from ledger.rules import going_concern, recalculation

_RELIEF = date(2020, 3, 31), date(2022, 3, 31)  # base dates
_ARTICLE = "規則 制定時附則16条"


def retain_reserve(post: Posting, event: Recalculation) -> None:
    balance = post.facts["separate_reserve"]
    if event.retained_reserve is None and balance.positive:
        why = Text(
            "say how much of the 別途積立金 of {balance} is kept; 0 releases it all",
            "別途積立金{balance}のうち留保する額です。全額を取り崩すなら0とします",
            balance=said("amount", balance),
        )
        post.require("retained_reserve", why, "規則112条3項")
    post.set("retained_reserve", event.retained_reserve or 0)
    retained = post.facts["retained_reserve"]
    if retained.exceeds(balance) and not (post.before.unappropriated or ZERO).value:
        post.object(
            RETAINED_EXCEEDS_RESERVE,
            field="retained_reserve",
            retained=said("amount", retained),
            balance=said("amount", balance),
        )
    post.move(reserve_drawdown=balance - retained)


def clear_deficit(post: Posting) -> None:
    """In full (実務基準 第5節1(4)). Our reading: an allowance that is left unamortised stays as 繰越不足金."""
    left = post.facts["unamortised_allowance"].otherwise(0)
    post.move(deficit_cleared=post.facts["carried_deficit"] - left)
    post.set("carried_deficit", left)


def find_past_service_liability(post: Posting, event: Recalculation, base_date: date) -> Quantity:
    """Returns the newly arising liability, before any top-up."""
    retain_reserve(post, event)
    _enter_unamortised(post, event, base_date)
    if event.unamortised_allowance:
        _leave_allowance(post, event, base_date)
    sheet = recalculation.past_service_liability(post.facts, top_up=bool(event.top_up))
    post.adopt(sheet, "past_service_liability", "amount_to_amortise")
    post.set("reserve_top_up", sheet["reserve_top_up"] if event.top_up else 0)
    post.set(
        "separate_reserve", sheet["separate_reserve"] if event.top_up else post.facts["retained_reserve"]
    )
    post.move(reserve_top_up=post.facts["reserve_top_up"])
    return sheet["past_service_liability"] - post.facts["reserve_top_up"] - post.facts["unamortised_pv"]


def _enter_unamortised(post: Posting, event: Recalculation, base_date: date) -> None:
    stated = event.unamortised_pv
    if stated is None:
        post.carry("unamortised_pv", base_values.carried_value(post, "special", base_date))
    else:
        post.set("unamortised_pv", stated)
        if sheet := running.scheduled_value(post, "special", base_date):
            running.compare_with_schedule(
                post, "unamortised_pv", stated, sheet["special_contribution_pv"], event.unit_size
            )
    if event.top_up and not post.facts["unamortised_pv"].known:
        base_values.require_current(post, "unamortised_pv")


def _leave_allowance(post: Posting, event: Recalculation, base_date: date) -> None:
    name, closed = "unamortised_allowance", post.before.closed
    failed = base_date == post.before.year_end and closed["recalculation_required"].value
    if not (_RELIEF[0] <= base_date <= _RELIEF[1] and (failed or event.trigger == "going_concern")):
        post.object(RELIEF_NOT_AVAILABLE, field=name, first=_RELIEF[0], last=_RELIEF[1])
    elif closed["allowance"].known:
        post.within(
            name, event.unamortised_allowance, None, closed["allowance"] + (event.unit_size - 1), _ARTICLE
        )
    else:
        post.doubt(
            name,
            event.unamortised_allowance,
            None,
            going_concern.greatest_allowance(closed, None, post.law, base_date, smoothed=False),
            _ARTICLE,
        )
    whole = recalculation.past_service_liability(post.facts, top_up=False)["amount_to_amortise"]
    post.possible(name, event.unamortised_allowance, None, whole, _ARTICLE)
    post.set(name, event.unamortised_allowance)


RETAINED_EXCEEDS_RESERVE = Notice(
    "retained_exceeds_reserve",
    "実務基準 数値例Ⅲ-④",
    "{retained} cannot be retained: the separate reserve (別途積立金) is {balance}.",
    "留保する額{retained}が、別途積立金{balance}を超えています。",
)
RELIEF_NOT_AVAILABLE = Notice(
    "relief_not_available",
    _ARTICLE,
    "The allowance may be left unamortised only after a failed going-concern test, with a base date from "
    "{first} to {last}.",
    "許容繰越不足金を償却しないでおけるのは、継続基準に抵触し、計算基準日が{first}から{last}までの再計算だけです。",
)
