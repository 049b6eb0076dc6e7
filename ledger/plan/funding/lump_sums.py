"""What moves, and what is paid in one sum, when a part of a plan leaves it. Events and calculators share this."""

from ledger.core.findings import Notice
from ledger.core.glossary import field_label, label
from ledger.core.quantity import ZERO, Quantity, larger, rounded
from ledger.core.text import Text, joined
from ledger.core.worksheet import Facts, missing_inputs
from ledger.events.life import DcInputs, ExitInputs, SplitInputs
from ledger.plan.contributions.running import booked_value
from ledger.plan.posting import Posting, said
from ledger.rules import reorganisation, reserve
from ledger.rules.calendar import end_of
from ledger.rules.layers import worth
from ledger.rules.reorganisation import EXIT, SPLIT

_PLAN_WIDE = ("special_contribution_pv", "net_assets", "actuarial_assets", "reserve", "minimum_funding")


def split_assets(post: Posting, inputs: SplitInputs) -> None:
    facts = _stated(post, inputs)
    if _keys_fit(post, inputs, facts, facts["key_total"], facts["key_moved"]):
        post.adopt(
            reorganisation.split(facts, inputs.method or "pro_rata"), "assets_moved", "assets_remaining"
        )
        _require_missing(post, post.derived["assets_moved"], SPLIT)


def move_to_dc(post: Posting, inputs: DcInputs) -> None:
    """A stated amount may be recorded without what its lump sum is calculated from. That is then unknown."""
    facts, article = _stated(post, inputs), "令54条の2第4号"
    before, after = facts["minimum_funding_uncut"], facts["minimum_funding_cut"]
    moved = (before - after).otherwise(facts["amount"])
    keys = (facts["key_total"], facts["key_moved"]) if facts["key_total"].known else (before, moved)
    if not (
        post.possible("minimum_funding_uncut", before, 1, None, article)
        and post.possible("minimum_funding_cut", after, None, before, article)
        and post.possible("amount", facts["amount"], None, before, article)
        and _keys_fit(post, inputs, facts, *keys)
    ):
        return
    sheet = reorganisation.dc_transfer(facts, inputs.method or "pro_rata")
    owed = post.adopt(sheet, "transferred_assets", "transfer_contributions")["transfer_contributions"]
    if not facts["amount"].known:
        _require_missing(post, owed, "令54条の4")
    elif not owed.known:
        post.not_evaluated("not_evaluated", sheet.key, missing_inputs(owed), "令54条の4")


def _keys_fit(post: Posting, inputs: SplitInputs, facts: Facts, whole: Quantity, part: Quantity) -> bool:
    pensioners, theirs = facts["pensioners_total"], facts["pensioners_moved"]
    if not (
        post.possible("key_total", whole, 1, None, SPLIT)
        and post.possible("key_moved", part, None, whole, SPLIT)
    ):
        return False
    if inputs.method != "pensioners_first":
        if pensioners.known or theirs.known:
            why = Text(
                "the pensioners' parts count only when they come first",
                "受給権者等の額は、それを優先する方法でだけ使います",
            )
            post.require("method", why, f"{SPLIT}2号")
        return True
    least, most = larger(part - (whole - pensioners), 0), pensioners if part.exceeds(pensioners) else part
    if not (
        post.possible("pensioners_total", pensioners, None, whole, SPLIT)
        and post.possible("pensioners_moved", theirs, least, most, SPLIT)
    ):
        return False
    if (facts["net_assets"] + 1).exceeds(whole):
        return not post.object(
            PENSIONERS_FIRST_NOT_ALLOWED,
            field="method",
            assets=said("amount", facts["net_assets"]),
            whole=said("amount", whole),
        )
    return True


def find_exit_contribution(post: Posting, inputs: ExitInputs, **defaults: int | None) -> None:
    """A plan-wide figure that is not stated, and has no default, is that of the latest valuation."""
    unstated = {name: amount for name, amount in defaults.items() if getattr(inputs, name) is None}
    books, facts = post.books, _stated(post, inputs.model_copy(update=unstated))
    booked = Facts(books.held or post.facts, special_contribution_pv=booked_value(post, "special"))
    if facts["net_assets"].known:
        facts.setdefault("actuarial_assets", facts["net_assets"])
    taken = [name for name in _PLAN_WIDE if not facts[name].known]
    facts |= {name: booked[name] for name in taken} | {"own_special_pv": ZERO}
    for name in ("other_increase", "other_contribution"):
        facts.setdefault(name, ZERO)
    if "special_contribution_pv" in taken and any(
        x.part and x.part.employer for x in books.layers("special")
    ):
        facts |= _by_schedules(post, inputs.employer)
    if "reserve" in taken and "actuarial_assets" not in taken and inputs.method in ("2", "5"):
        facts["reserve"] = _reserve_on_those_assets(post, booked, facts)
    if not facts["exit_share"].known:
        _enter_payrolls(post, facts, inputs.employer)
    sheet = post.adopt(reorganisation.exit_contribution(facts, inputs.method), "exit_contribution")
    _require_missing(post, sheet["exit_contribution"], EXIT)
    if used := [label(line.name) for line in sheet if line.name in taken and line.known and books.year_seq]:
        post.inform(EXIT_ON_LAST_VALUATION, day=books.valuation_date, figures=joined(used))
    read = {line.name for line in sheet}
    if unread := [
        field_label(name) for name, value in inputs.numbers().items() if value and name not in read
    ]:
        post.inform(NOT_IN_EXIT_FORMULA, names=joined(unread), method=inputs.method)


def _by_schedules(post: Posting, employer: str | None) -> dict[str, Quantity]:
    """An employer bears all of its own 特別掛金, none of another's, and its share of the rest."""
    books, at = post.books, end_of(post.books.valuation_date)
    if employer not in {part.employer for part in books.parts.values() if part.employer}:
        post.object(UNKNOWN_EMPLOYER, field="employer", employer=employer or "")
    own = [x for x in books.layers("special") if x.part and x.part.employer == employer]
    common = [x for x in books.layers("special") if not (x.part and x.part.employer)]
    values = (Quantity(rounded(worth(layers, post.facts, at)).value) for layers in (own, common))
    return dict(zip(("own_special_pv", "special_contribution_pv"), values, strict=True))


def _reserve_on_those_assets(post: Posting, booked: Facts, stated: Facts) -> Quantity:
    """Inside the band the reserve moves with the assets, so the last one beside newer assets would show a false deficit."""
    assets = {name: stated[name] for name in ("net_assets", "actuarial_assets")}
    sheet = reserve.reserve(booked.plus(**assets), closing=False)
    if not sheet["reserve"].known or sheet["reserve"].value == booked["reserve"].value:
        return booked["reserve"]
    return post.here(post.adopt(sheet)["reserve"])


def _enter_payrolls(post: Posting, facts: Facts, employer: str | None) -> None:
    """An employer that is listed in several 給付区分 has no single payroll."""
    own = [part for part in post.books.parts.values() if employer and part.employer == employer]
    if len(own) == 1 and own[0].payroll:
        facts.setdefault("employer_payroll", Quantity(own[0].payroll, seq=own[0].seq))
    whole = facts.setdefault("payroll", post.facts["payroll"])
    if facts["employer_payroll"].known and post.possible("payroll", whole, 1, None, EXIT):
        post.possible("employer_payroll", facts["employer_payroll"], None, whole, EXIT)


def _stated(post: Posting, inputs: SplitInputs | ExitInputs) -> Facts:
    return Facts({name: post.here(value) for name, value in inputs.numbers().items()})


def _require_missing(post: Posting, result: Quantity, article: str) -> None:
    for name in missing_inputs(result):
        wanted = "special_contribution_pv" if name == "own_special_pv" else name
        post.require(name, Text("the amount is calculated from it", "金額の算定に必要です"), article, wanted)


NOT_IN_EXIT_FORMULA = Notice(
    "input_not_used",
    EXIT,
    "{names}: not used in this lump sum, which is by method {method}.",
    "{names}は、この一括拠出額（{method}号の方法）の計算には使っていません。",
)
PENSIONERS_FIRST_NOT_ALLOWED = Notice(
    "pensioners_first_not_allowed",
    f"{SPLIT}2号",
    "Pensioners come first only when the assets are below the key. Here they are {assets} against {whole}.",
    "受給権者等を優先できるのは、積立金が按分基準額を下回る場合だけです。積立金は{assets}、按分基準額は{whole}です。",
)
EXIT_ON_LAST_VALUATION = Notice(
    "exit_on_last_valuation",
    EXIT,
    "Taken from the valuation at {day}, and not brought forward to the day of the exit: {figures}.",
    "{figures}には{day}時点の評価の額を使っており、脱退日までの変動は見込んでいません。",
)
UNKNOWN_EMPLOYER = Notice(
    "unknown_employer",
    EXIT,
    "The 特別掛金 is set by employer, and “{employer}” is not among them. Name one of them, or state the "
    "special_contribution_pv and its share.",
    "特別掛金は実施事業所ごとに定められていますが、「{employer}」はその中にありません。事業所名を確認するか、"
    "特別掛金収入現価と負担割合を入力してください。",
)
