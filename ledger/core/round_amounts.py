"""An amount as a sentence says it: 6.8億円, 1億711万円, 6,000万円."""

from decimal import Decimal

from ledger.core.text import UNKNOWN_TEXT, Text, yen

_MAN = 10**4
_EXACT_BELOW = 10**6


def in_short(amount: int | None) -> Text:
    """Rounded half up to 万円, from 100万円 on."""
    if amount is None:
        return UNKNOWN_TEXT
    if abs(amount) < _EXACT_BELOW:
        return yen(amount)
    men = (abs(amount) + _MAN // 2) // _MAN
    oku, rest = divmod(men, _MAN)
    if not oku:
        ja = f"{rest:,}万円"
    elif rest % 1000:
        ja = f"{oku:,}億{rest:,}万円"
    else:
        ja = f"{oku:,}{f'.{rest // 1000}' if rest else ''}億円"
    en = f"{Decimal(men).scaleb(-2):,f}".rstrip("0").rstrip(".") + " million yen"
    return Text(f"-{en}", f"△{ja}") if amount < 0 else Text(en, ja)
