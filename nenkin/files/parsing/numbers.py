"""Numbers as people write them. What could mean two things is refused, never guessed."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from ledger.core.glossary import Kind
from ledger.core.quantity import PRECISE
from ledger.core.text import Text
from nenkin.files.source import folded

# A spreadsheet keeps fifteen digits, and no plan comes near a thousand trillion yen.
MAX_YEN = 10**15 - 1
# In yen. A spreadsheet's 5401.3 − 5398.1 is 3.199999999999818, and nobody types a thousandth of a yen.
_BINARY_NOISE = Fraction(1, 1000)

_MINUS = "-−△▲Δ∆‐‑‒–—―ー─"
_DIGITS = r"[0-9][0-9, ]*(?:\.[0-9]*)?|\.[0-9]+"
_GROUPED = re.compile(r"(?:[0-9]+|[1-9][0-9]{0,2}(?:,[0-9]{3})+|[1-9][0-9]{0,2}(?: [0-9]{3})+)?(?:\.[0-9]*)?")
_MULTIPLIERS = {
    "兆": 12,
    "千億": 11,
    "百億": 10,
    "十億": 9,
    "億": 8,
    "千万": 7,
    "百万": 6,
    "万": 4,
    "千": 3,
    "": 0,
}
_PART = re.compile(rf"({_DIGITS}) *({'|'.join(_MULTIPLIERS)}) *")


class Unreadable(ValueError):
    """The reason, which the caller puts after the place and the quoted value."""

    def __init__(self, code: str, en: str, ja: str, /, **values: object) -> None:
        super().__init__(code)
        self.code, self.reason = code, Text(en, ja, **values)


def can_read(parse: Callable[[object], object], value: object) -> bool:
    try:
        parse(value)
    except Unreadable:
        return False
    return True


def parse_yen(value: object, unit: int = 1, *, signed: bool = True) -> tuple[int, int | None]:
    """The amount in yen, and the smallest unit that the text itself names, if any."""
    own_unit = None
    amount: int | Fraction
    if type(value) is int:
        amount = value * unit
    elif isinstance(value, str):
        amount, own_unit = _written_yen(value)
        if own_unit is None:
            amount *= unit
        elif unit not in (1, own_unit):
            raise Unreadable(
                "two_units",
                "it names its own unit, and the event or table is in units of {unit:,} yen. Keep one of the two",
                "値に単位が付いていますが、表や記録の単位は{unit:,}円です。どちらかに統一してください",
                unit=unit,
            )
    else:
        amount = Fraction(parse_decimal(value)) * unit
    if amount.denominator != 1 and abs(Fraction(amount) - round(amount)) < _BINARY_NOISE:
        amount = Fraction(round(amount))
    if amount.denominator != 1:
        raise Unreadable(
            "fraction_of_yen",
            "it has a fraction of a yen. Round it, or check the unit",
            "1円未満の端数があります。端数を処理するか、単位を確認してください",
        )
    if not -MAX_YEN <= amount <= MAX_YEN:
        raise Unreadable(
            "out_of_range",
            "it has more than 15 digits in yen. Check the unit",
            "円で15桁を超えます。単位を確認してください",
        )
    if amount < 0 and not signed:
        raise Unreadable("negative_amount", "this amount cannot be negative", "この金額は負の値にできません")
    return int(amount), own_unit


def _written_yen(text: str) -> tuple[Fraction, int | None]:
    sign, rest = _sign(folded(text))
    in_yen = rest[:1] in ("¥", "\\") or rest.endswith("円")
    inner_sign, rest = _sign(rest.lstrip("¥\\ "))
    rest = rest.removesuffix("円").rstrip()
    if sign < 0 and inner_sign < 0:
        raise _not_a_number(rest)
    amount, position, above = Fraction(0), 0, None
    while position < len(rest) or above is None:
        part = _PART.match(rest, position)
        if part is None:
            raise _not_a_number(rest)
        size = 10 ** _MULTIPLIERS[part[2]]
        value = Fraction(_digits(part[1].rstrip())) * size
        if above is not None and (size >= above or value >= above):
            raise _not_a_number(rest)
        amount, position, above = amount + value, part.end(), size
    return sign * inner_sign * amount, above if in_yen or above > 1 or not _PART.fullmatch(rest) else None


def parse_decimal(value: object) -> Decimal:
    if isinstance(value, str):
        sign, rest = _sign(folded(value))
        if not re.fullmatch(_DIGITS, rest):
            raise _not_a_number(rest)
        number = _digits(rest).copy_sign(sign)
    elif isinstance(value, float):
        number = Decimal(f"{value:.15g}")  # all that a spreadsheet shows or keeps
    elif isinstance(value, int | Decimal) and not isinstance(value, bool):
        number = Decimal(value)
    else:
        raise _not_a_number("")
    if not number.is_finite() or abs(number.adjusted()) > 20 or len(number.as_tuple().digits) > 30:
        raise Unreadable("out_of_range", "it is too large, too small or too long", "桁数が多すぎます")
    return canonical(number)


def canonical(number: Decimal) -> Decimal:
    """One spelling for each value, so that 2.50% and 0.025 make the same event."""
    return Decimal(f"{number.normalize(PRECISE):f}") if number else Decimal(0)


def parse_count(value: object) -> int:
    if isinstance(value, str):
        value = folded(value).rstrip("人名回年歳件月")
    number = parse_decimal(value)
    if number != number.to_integral_value() or not 0 <= number < 10**9:
        raise Unreadable(
            "not_a_count", "it must be a whole number, zero or more", "0以上の整数で入力してください"
        )
    return int(number)


def parse_years(value: object) -> Decimal:
    """10, 9.5, 10年 or 9年6か月."""
    text = folded(value).replace(" ", "") if isinstance(value, str) else ""
    if match := re.fullmatch(r"(?:([0-9]{1,3})年)?([0-9]{1,3})[かヶケカヵ箇]?月", text):
        years = canonical(round(PRECISE.divide(int(match[1] or 0) * 12 + int(match[2]), 12), 10))
    else:
        years = parse_decimal(text.removesuffix("年") if text else value)
    if not 0 <= years <= 150:
        raise Unreadable(
            "out_of_range", "a number of years is between 0 and 150", "年数は0から150の範囲で入力してください"
        )
    return years


# A bare number from here up could as well be a percentage, and is refused.
_AMBIGUOUS_FROM = {Kind.RATE: Decimal("0.1"), Kind.SHARE: Decimal("1.0000000001"), Kind.RATIO: Decimal(10)}
_HIGHEST_RATE = Decimal("0.5")


def _ambiguous(rate: Decimal, kind: Kind) -> Unreadable:
    """The reading as a fraction is offered only where it would be accepted."""
    if kind is Kind.RATE and abs(rate) <= _HIGHEST_RATE:
        return Unreadable(
            "ambiguous_rate",
            "it is ambiguous. Write {n:f}% or {large:f}%",
            "百分率か小数か分かりません。{n:f}% か {large:f}% のように、% を付けて入力してください",
            n=rate,
            large=canonical(rate.scaleb(2, PRECISE)),
        )
    return Unreadable(
        "ambiguous_rate",
        "it is ambiguous. For a percentage, write {n:f}% or {small:f}",
        "百分率のようです。{n:f}% のように % を付けるか、{small:f} のように小数で入力してください",
        n=rate,
        small=canonical(rate.scaleb(-2, PRECISE)),
    )


def parse_rate(value: object, kind: Kind) -> Decimal:
    text = folded(value) if isinstance(value, str) else ""
    if text.endswith(("%", "‰")):
        rate = canonical(parse_decimal(text[:-1]).scaleb(-2 if text.endswith("%") else -3, PRECISE))
    else:
        rate = parse_decimal(value)
        if abs(rate) >= _AMBIGUOUS_FROM[kind]:
            raise _ambiguous(rate, kind)
    if kind is Kind.RATE and abs(rate) > _HIGHEST_RATE:
        raise Unreadable(
            "out_of_range",
            "a yearly rate is between −50% and 50%",
            "年率は△50%から50%の範囲で入力してください",
        )
    if kind is Kind.SHARE and not 0 <= rate <= 1:
        raise Unreadable(
            "out_of_range", "it must be between 0% and 100%", "0%から100%の範囲で入力してください"
        )
    if kind is Kind.RATIO and rate < 0:
        raise Unreadable("out_of_range", "a ratio cannot be negative", "比率は負の値にできません")
    return rate


def _sign(text: str) -> tuple[int, str]:
    if text.startswith("(") and text.endswith(")"):
        return -1, text[1:-1].strip()
    if text and text[0] in _MINUS + "+":
        return 1 if text[0] == "+" else -1, text[1:].strip()
    if text[-1:] in ("-", "−") and text[-2:-1].isdigit():
        # Accounting systems put the minus last. After a yen sign the same stroke only closes the amount.
        return 1 if text[0] in "¥\\" else -1, text[:-1]
    return 1, text


def _digits(text: str) -> Decimal:
    if len(text) > 50:
        raise Unreadable("out_of_range", "it is too long", "桁数が多すぎます")
    if not _GROUPED.fullmatch(text):
        raise Unreadable(
            "misplaced_comma",
            "its digits are not grouped in threes, so one may be missing or extra",
            "桁区切りが3桁ごとになっていません。桁の過不足がないか確認してください",
        )
    return Decimal(text.replace(",", "").replace(" ", ""))


def _not_a_number(text: str) -> Unreadable:
    if re.fullmatch(r"[0-9.]+[eE][-+]?[0-9]+", text):
        return Unreadable(
            "digits_lost",
            "it is in exponent form, in which a spreadsheet drops digits. Write it out in full",
            "指数表示のため桁が失われているおそれがあります。すべての桁を入力してください",
        )
    return Unreadable("not_a_number", "it is not a number", "数値として読めません")
