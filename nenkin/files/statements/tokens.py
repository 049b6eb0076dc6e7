"""A row of a statement as words, amounts, times and units, whether cells or spaces set them apart."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from ledger.events.fiscal import UNIT_SIZE
from nenkin.files.parsing.dates import in_digits, parse_date, parse_fiscal_year
from nenkin.files.parsing.numbers import Unreadable, can_read, parse_yen
from nenkin.files.statements.vocabulary import UNKNOWN, Word, split_words
from nenkin.files.tables.captions import stated_unit
from nenkin.files.tables.grid import Row
from nenkin.files.tables.headings import words_of


class When(NamedTuple):
    """A year-end, a 年度, or the number of a 年度 whose era is not given."""

    sort: Literal["date", "year", "era_year"]
    value: date | int
    printed: str
    as_of: bool = False  # followed by 現在, and so the date of the figures themselves


@dataclass(slots=True)
class Token:
    sort: Literal["words", "amount", "time", "unit"]
    text: str
    column: int
    value: object = None  # an amount as its cell has it, None for a dash; a `When`; or a unit
    word: Word = UNKNOWN
    inside: bool = False  # in brackets
    indent: int = 0
    alone: bool = False  # it fills a cell


_SPACED = re.compile(
    "|".join(
        " ?".join(w)
        for w in ("単位", "百万円", "千円", "万円", "億円", "令和", "平成", "昭和", "年度", "現在", "時点")
    )
)
_YEAR = r"(?:(?:令和|平成|昭和|(?<![A-Za-z])[RHS])\.? ?(?:元|\d{1,2})|(?<![\d,.])(?:19|20|21)\d\d)"
_DAY = (
    rf"(?:{_YEAR} ?(?:年 ?\d{{1,2}} ?月(?: ?\d{{1,2}} ?日| ?末日?| ?期末?)?"
    rf"|[-/.]\d{{1,2}}[-/.]\d{{1,2}})|(?<![A-Za-z])[RH]\d{{6}}(?!\d)|(?<![\d,])\d{{7,8}}(?= ?現在| ?時点))"
)
_YEN = "(?:兆|億|千万|百万|万|千)"
_NUMBER = r"\d[\d,]*(?:\.\d+)?"
AMOUNT = (
    rf"(?:[△▲Δ∆] ?|(?<![\d,])[-−+‐–―]|(?<![ァ-ヶ])ー)?[¥\\]?{_NUMBER}"
    rf"(?:(?: ?{_YEN} ?{_NUMBER})* ?{_YEN}? ?円|(?:{_YEN}{_NUMBER})*{_YEN}(?![一-龠])"
    r"| ?%|(?:人|名|件|倍|歳|年|社|事業所)(?![一-龠])|-(?![^ ]))?"
)
_TOKEN = re.compile(
    rf"(?P<start>(?:自 ?:? ?{_DAY}|{_DAY} ?(?:から|より|[~〜―ー-](?= ?\D| ?\d{{4}}))) ?[~〜]?)"
    rf"|(?:至 ?:? ?)?(?P<day>{_DAY}) ?(?P<as_of>現在|時点)?(?:まで)?"
    rf"|(?P<year>(?:FY ?)?{_YEAR} ?(?:\([^()]{{2,8}}\))?(?:事業)?年度(?: ?\([^()]{{2,6}}年度\))?"
    rf"|FY ?\d{{4}}|(?<![A-Za-z])[RH]\d{{1,2}}(?![\d.,]))末?(?:現在)?"
    rf"|(?<![\d,.])(?P<era_year>\d{{1,2}}|元)年度末?"
    rf"|(?P<unit>[(\[【〔<]? ?(?:金額の?|表示)?単位 ?[:=;/は]? ?[^ )\]】〕>]+[)\]】〕>]?"
    rf"|[(\[【] ?{_YEN}?円(?:単位)? ?[)\]】]|(?<![^ ]){_YEN}?円(?![^ ]))"
    r"|(?P<mark>\(?(?:※|(?<![一-龠])注)\d*\)?|\*\d|第 ?\d+ ?[回期号章節条表]"
    r"|[≧≦≥≤] ?[\d.]+%?|[\d.]+%? ?(?:以上|未満)|÷"  # what a funding ratio is held against
    r"|(?<= )\d{1,2}\.(?= ?[一-龠])"
    r"|^\(?\d{1,2}[).](?= ?[^ -~△▲])|\(\d\)(?: ?[-+−=] ?\(\d\))+|〃)"
    r"|(?P<dash>(?<![^ ])(?:[-−‐–—―ー─*]|\( ?[-−―] ?\))(?![^ ]))"
    rf"|(?P<amount>\( ?{AMOUNT} ?\)|{AMOUNT})"
)
_PROSE = re.compile(r"。|ました|[まで]す|であり|は、|は[0-9約△]|により|に対し|円[をがとで]")
_NOTE = re.compile(r"※|\(?注[\d ):]|#|出典|出所|\* ?[^ \d*]")
_PAGE = re.compile(
    r"[-―] ?\d{1,3} ?[-―]|\d{1,3} ?/ ?\d{1,3}|[-=_|: ─-╋]+|(?i:page|p\.) ?\d{1,3}|\d{1,3} ?(?:ページ|頁)"
)


def is_prose(words: str) -> bool:
    return bool(_PROSE.search(words) or _NOTE.match(words))


def tokens_of(row: Row, *, in_cells: bool) -> list[Token]:
    """`in_cells`: the table has columns of its own, so that a space inside a number does not end it."""
    tokens: list[Token] = []
    for column, cell in enumerate(_with_cells_joined(row)):
        if isinstance(cell, date):
            tokens += _time(str(cell)[:10], "day", column, as_of=False)
        elif isinstance(cell, str):
            tokens += _of_text(cell, column, in_cells=in_cells)
        elif cell is not None:
            shown = f"{cell:,.15g}" if isinstance(cell, int | float) else str(cell)
            tokens.append(Token("amount", shown, column, cell, alone=True))
    return tokens


def _with_cells_joined(row: Row) -> Row:
    """A printed form has a cell for each part of a date, and may have one for the sign of an amount."""
    words = [words_of(cell) for cell in row]
    if "年" in words and "月" in words:
        cells = (f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in row if cell is not None)
        return ["".join(cells)]
    row = list(row)
    for column in (n for n, each in enumerate(words[:-1]) if each in ("△", "▲")):
        if can_read(parse_yen, signed := f"△{row[column + 1]}"):
            row[column : column + 2] = None, signed
    return row


def _of_text(cell: str, column: int, *, in_cells: bool) -> list[Token]:
    text = _SPACED.sub(lambda found: found[0].replace(" ", ""), words_of(cell))
    text = re.sub(r"(?<=\d)[‐‑‒–—―ー−](?=\d)", "-", re.sub("[│┃]", " ", text)).strip()
    text = re.sub(r"(?<=\d), (?=\d{3}(?!\d))", ",", text)
    if not text or (len(text) > 1 and _PAGE.fullmatch(text)):
        return []
    if in_cells and re.fullmatch(r"[-△▲]?\d{1,3}( \d{3})+|[\d.]+[eE][-+]?\d+", text):
        return [Token("amount", text, column, text, alone=True)]
    if re.search("[〇一二三四五六七八九十][年月日]", text):
        text = in_digits(text) if re.search("令和|平成|昭和|[〇千]", text) else text
    text = re.sub(r"第([1-5])(?=年金|給付|制度)", lambda found: "第" + "一二三四五"[int(found[1]) - 1], text)
    text = re.sub(r"= ?(?=\d\.\d\d)", " 積立比率 ", text.replace("±", ""))
    tokens = list(_scan(text, column))
    for token in tokens[:1]:
        token.indent = len(cell) - len(cell.lstrip())
    for token in tokens:
        token.alone = in_cells and (token.sort != "amount" or sum(t.sort == "amount" for t in tokens) == 1)
    return tokens


def _scan(text: str, column: int) -> Iterator[Token]:
    words, position = "", 0

    def flush() -> Iterator[Token]:
        nonlocal words
        said, words = re.sub(r"\( *\)|\( *$", " ", words), ""
        return (Token("words", name, column, None, word, inside) for name, word, inside in split_words(said))

    for match in _TOKEN.finditer(text):
        words, position = words + text[position : match.start()], match.end()
        sort = "day" if match["day"] else match.lastgroup or ""
        if sort in ("mark", "start"):
            words += " "
            continue
        yield from flush()
        if sort == "unit":
            bare = match[0].strip("()[]【】 ")
            unit = bare if bare in UNIT_SIZE else stated_unit(match[0].strip())
            yield from [Token("unit", match[0].strip(), column, unit)] if unit else ()
        elif sort == "dash":
            yield (
                Token("amount", match[0], column)
                if match[0] != "*"
                else Token("words", "", column, word=Word("corner"))
            )
        elif sort == "amount":
            bare = match[0].strip("( )")
            yield Token("amount", match[0], column, bare, inside=bare != match[0])
        else:
            yield from _time(match[sort], sort, column, as_of=bool(match["as_of"]))
    words += text[position:]
    yield from flush()


def _time(printed: str, sort: str, column: int, *, as_of: bool) -> list[Token]:
    """A day that ends no month is when the report was written or approved."""
    try:
        if sort == "day":
            day = parse_date(printed + "末" * printed.endswith("月"))
            if date.fromordinal(day.toordinal() + 1).day != 1 and not as_of:
                return []
            when = When("date", day, printed, as_of)
        elif sort == "year":
            when = When("year", parse_fiscal_year(re.sub(r" ?\(.*\)|事業", "", printed)), printed)
        else:
            when = When("era_year", 1 if printed == "元" else int(printed), f"{printed}年度")
    except Unreadable:
        return [Token("words", printed, column)]
    return [Token("time", printed, column, when, alone=True)]


def bare_time(token: Token) -> When | None:
    """The year, or the last day of a month, that a number could stand for."""
    found = re.fullmatch(r"((?:19|20)\d\d|[45]\d{6}|20\d{6})(?:\.0|年)?", str(token.value))
    if found is None or len(found[1]) == 4:
        return found and When("year", int(found[1]), found[1])
    day = _time(found[1], "day", token.column, as_of=False)
    return day[0].value if day and isinstance(day[0].value, When) else None


def is_money(token: Token) -> bool:
    """As against a count or a percentage. What cannot be read counts, so that it is reported."""
    if not isinstance(token.value, str) or can_read(parse_yen, token.value):
        return True
    return not re.search("(?:[%人名件倍歳年社]|事業所)$", token.value)
