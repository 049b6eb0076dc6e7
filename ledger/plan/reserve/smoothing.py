"""Carrying the 数理上資産額 from closing to closing."""

from ledger.core.findings import Notice
from ledger.core.quantity import UNKNOWN, Quantity, quantity
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet, missing_inputs
from ledger.events.fiscal import Closing, Opening, Recalculation
from ledger.plan.errata import MOVED_ASSETS
from ledger.plan.posting import Posting, said
from ledger.plan.reserve.accounts import account_facts
from ledger.rules.asset_valuation import ARTICLE, opening_assets, smoothed_assets

SMOOTHS = Text("the plan smooths its assets", "この制度は数理的評価を用いています")

# How to supply a line of the worksheet that is not itself a field of a closing.
_FROM_HISTORY = frozenset(
    ("previous_net_assets", "previous_smoothed_assets", "return_difference", "market_yield")
)


def is_smoothed(post: Posting) -> bool:
    return post.books.terms.asset_valuation in ("smoothed", "lower")


def open_smoothing(post: Posting, event: Opening) -> None:
    """With no earlier differences, smoothing starts from market value, unless the opening is away from it."""
    books, facts = post.books, post.facts
    books.market_yields = tuple(post.here(rate) for rate in event.prior_market_yields or ())
    books.return_differences = tuple(post.here(n) for n in event.prior_return_differences or ())
    years = books.terms.smoothing_years or 1
    if event.prior_return_differences:
        sheet = opening_assets(facts, books.return_differences, lower=books.terms.asset_valuation == "lower")
        post.set("smoothed_assets", sheet["smoothed_assets"].otherwise(facts["net_assets"]))
        if is_smoothed(post) and event.actuarial_assets is None and event.net_assets is not None:
            post.adopt(sheet, "actuarial_assets")
            if not facts["actuarial_assets"].known:
                _require_inputs(post, missing_inputs(sheet["actuarial_assets"]))
    elif facts["actuarial_assets"].value == facts["net_assets"].value:
        post.set("smoothed_assets", facts["net_assets"])
    else:
        post.set("smoothed_assets", facts["actuarial_assets"])
        books.return_differences = (UNKNOWN,) * (years - 1)
    check_stated_assets(post, event)


def check_stated_assets(post: Posting, event: Opening | Closing | Recalculation) -> None:
    """A stated amount stands, even where no method of the plan could have given it."""
    if event.actuarial_assets is None:
        return
    market, terms = post.facts["net_assets"], post.books.terms
    stated = quantity(event.actuarial_assets)
    if not (stated - market).value:
        return
    limit = post.facts["smoothing_corridor"].otherwise(post.law.value("smoothing_corridor_limit", event.date))
    room = market * (0 if terms.asset_valuation == "market" else limit) + event.unit_size
    above = event.unit_size if terms.asset_valuation == "lower" else room
    if (stated - market).exceeds(above) or (market - stated).exceeds(room):
        post.warn(OUTSIDE_THE_CORRIDOR, stated=said("amount", stated), market=said("amount", market))


def restart_smoothing(post: Posting) -> None:
    post.books.return_differences = post.books.market_yields = ()
    post.books.revalued = True
    post.set("smoothed_assets", post.books.closed["net_assets"])


def value_assets(post: Posting, event: Closing, *, required: bool) -> None:
    """A stated amount always wins. `required`: the reserve is to be derived, so it must be known."""
    stated, post.books.revalued = event.actuarial_assets, False
    if post.books.terms.asset_valuation in ("lower", "market"):
        post.within("actuarial_assets", stated, None, event.net_assets, "規則48条1項")
    if not is_smoothed(post):
        post.set("actuarial_assets", event.net_assets if stated is None else stated)
        check_stated_assets(post, event)
        return
    books = post.books
    if post.before.footing["net_assets"].value != post.before.closed["net_assets"].value:
        post.meets_erratum(MOVED_ASSETS)
    previous = post.facts.plus(
        fixed_assets=account_facts(event.accounts, post.seq)["fixed_assets"],
        previous_net_assets=post.before.closed["net_assets"],
        previous_smoothed_assets=post.facts["smoothed_assets"],
    )
    sheet = smoothing_sheet(post, previous)
    computed = sheet["actuarial_assets"] if sheet else UNKNOWN
    if sheet and computed.known:
        post.adopt(sheet, "smoothed_assets", "actuarial_assets")
    else:
        post.set("smoothed_assets", stated if books.terms.asset_valuation == "smoothed" else None)
        post.set("actuarial_assets", None)
    for name, kept in (("return_difference", "return_differences"), ("market_yield", "market_yields")):
        latest = Quantity(sheet[name].value if sheet else None, seq=post.seq)
        setattr(books, kept, (*getattr(books, kept), latest)[-10:])
    post.state(actuarial_assets=stated)
    if stated is not None and computed.yen is not None and abs(computed.yen - stated) > event.unit_size:
        post.warn(NOT_AS_SMOOTHED, stated=said("amount", stated), ours=said("amount", computed))
    else:
        check_stated_assets(post, event)
    if required and not post.facts["actuarial_assets"].known:
        _require_inputs(post, missing_inputs(computed) if sheet else ["smoothing_method"])


def smoothing_sheet(post: Posting, facts: Facts) -> Sheet | None:
    books, terms = post.books, post.books.terms
    if terms.smoothing_method is None:
        return None
    earlier = max((terms.smoothing_years or 1) - 1, 0)
    differences, yields = (
        kept[max(len(kept) - earlier, 0) :] for kept in (books.return_differences, books.market_yields)
    )
    return smoothed_assets(
        facts,
        terms.smoothing_method,
        differences,
        yields,
        lower=terms.asset_valuation == "lower",
        of_fixed_assets=terms.corridor_base == "fixed_assets",
    )


def _require_inputs(post: Posting, missing: list[str]) -> None:
    if not missing or _FROM_HISTORY & set(missing):
        why = Text(
            "the plan smooths its assets, and the earlier years that the smoothing needs are not in the ledger",
            "この制度は数理的評価を用いていますが、平滑化に必要な過去の値が帳簿にありません",
        )
        post.require("actuarial_assets", why, ARTICLE)
        return
    for name in missing:
        why = Text(
            "the plan smooths its assets. Or state the actuary's actuarial_assets (数理上資産額)",
            "数理的評価に必要です。代わりに数理上資産額を入力してもかまいません",
        )
        post.require(name, why, ARTICLE, "accounts." * (name == "fixed_assets") + name)


OUTSIDE_THE_CORRIDOR = Notice(
    "actuarial_assets_differ",
    "規則48条1項",
    "The stated 数理上資産額 of {stated} is used. It is further from the market value of {market} than the "
    "plan's method of valuing assets allows.",
    "数理上資産額には入力値{stated}を使っています。時価{market}との差が、積立金の評価方法で認められる範囲を超えています。",
)
NOT_AS_SMOOTHED = Notice(
    "actuarial_assets_differ",
    ARTICLE,
    "The stated 数理上資産額 of {stated} is used. Our reading of the plan's smoothing gives {ours}.",
    "数理上資産額には入力値{stated}を使っています。本製品の解釈で平滑化すると{ours}になります。",
)
