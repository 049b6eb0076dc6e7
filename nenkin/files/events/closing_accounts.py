"""What the accounts of an opening or closing say beyond themselves."""

from __future__ import annotations

from decimal import Decimal
from functools import lru_cache

from ledger.core.findings import Finding, Problem
from ledger.core.text import Text, yen
from ledger.events.accounts import Accounts
from ledger.events.fiscal import Closing, FiscalEvent, Opening
from ledger.rules.chart import account_named
from ledger.rules.statements import ASSETS, LIABILITIES
from nenkin.files.parsing.fields import FieldReader, Shape, shape_of, unwrap
from nenkin.files.parsing.numbers import Unreadable, parse_yen
from nenkin.files.parsing.values import is_blank
from nenkin.files.source import Located, Pairs, folded


def with_net_assets(
    model: type[FiscalEvent], pairs: Pairs, place: Text, reader: FieldReader, notices: list[Finding]
) -> Pairs:
    """純資産額 follows from the balance sheet. An opening keeps no accounts, so they serve only for that."""
    shape = shape_of(Closing)
    names = [_field(key) for key, _ in pairs]
    if "accounts" not in names:
        return pairs
    stated = [
        unwrap(cell, place)[0] for name, (_, cell) in zip(names, pairs, strict=True) if name == "net_assets"
    ]
    stated = [value for value in stated if not is_blank(value, shape.fields["net_assets"].kind)]
    if model is Closing and stated:
        return pairs
    trial = FieldReader(reader.unit)
    given = Pairs(pair for name, pair in zip(names, pairs, strict=True) if name == "accounts")
    accounts: Accounts | None = trial.group(Shape.of([shape.fields["accounts"]]), given, place).get(
        "accounts"
    )
    if model is Opening:
        reader.problems += trial.problems
        pairs = Pairs(pair for name, pair in zip(names, pairs, strict=True) if name != "accounts")
    headings = accounts.headings() if accounts else {}
    if model is Opening and any(headings.values()):
        notices += [_DROPPED] if _DROPPED not in notices else []
    if not any(headings.get(name) for name in ASSETS):
        return pairs
    net = sum(headings.get(name, 0) for name in ASSETS) - sum(headings.get(name, 0) for name in LIABILITIES)
    if not stated:
        reader.named += trial.named if model is Opening else ()
        kept = (pair for pair in pairs if _field(pair[0]) != "net_assets")
        return Pairs([*kept, ("net_assets", Located(Decimal(net) / reader.unit, place))])
    try:
        amount, unit = parse_yen(stated[0], reader.unit)
    except Unreadable:
        return pairs
    step = max(unit or 1, reader.unit, trial.implied_unit())
    if abs(amount - net) > (len(trial.named) * step if step > 1 else 0):
        message = Text(
            "The balance-sheet accounts give net assets (純資産額) of {theirs}, but the opening states {ours}.",
            "貸借対照表の科目から求めた純資産額は{theirs}ですが、開始残高の純資産額は{ours}です。",
            theirs=yen(net),
            ours=yen(amount),
        )
        reader.problems.append(Problem("total_differs", message, field="net_assets", place=place))
    return pairs


@lru_cache(maxsize=1024)
def _field(key: str) -> str | None:
    shape = shape_of(Closing)
    found = shape.find(key) or shape.find(folded(key).partition(".")[0])
    return found.name if found else None


def with_unamortised(pairs: Pairs, place: Text) -> tuple[Pairs, Pairs | None]:
    """未償却過去勤務債務残高 as the 特別掛金収入現価; and as release 1 took it, a figure to check."""
    shape = shape_of(Closing)
    if all(key in shape.fields for key, _ in pairs):
        return pairs, None
    now, formerly = Pairs(), Pairs()
    has_own = any(
        _field(key) == "special_contribution_pv" and not is_blank(unwrap(cell, place)[0])
        for key, cell in pairs
    )
    for key, cell in pairs:
        account = None if shape.find(key) or "." in key else account_named(key)
        if key != "unamortised_pv" and (account is None or account.name != "special_contribution_pv"):
            now.append((key, cell))
            formerly.append((key, cell))
            continue
        value, at = unwrap(cell, place)
        amount = Located(_unsigned(value), at)
        now.append(("reported.special_contribution_pv" if has_own else "special_contribution_pv", amount))
        formerly.append(("reported.unamortised_pv", amount))
    return (pairs, None) if now == pairs else (now, formerly)


def _unsigned(value: object) -> object:
    if isinstance(value, str):
        return folded(value).lstrip("-−△▲Δ∆( ").rstrip(") ") or value
    return abs(value) if isinstance(value, int | float | Decimal) and not isinstance(value, bool) else value


_DROPPED = Finding(
    "opening_accounts_dropped",
    "info",
    Text(
        "An opening (開始残高) keeps balances only. Its year's accounts serve to find or check its 純資産額, "
        "and are not recorded.",
        "開始残高には残高だけを記録します。その年度の勘定科目は、純資産額の計算・照合にだけ使い、記録しません。",
    ),
)
