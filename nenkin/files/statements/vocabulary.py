"""What the words of a statement mean: an account, a total, a side, or the head of a column."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from ledger.core.glossary import TERMS
from ledger.events.fiscal import Closing
from ledger.rules.chart import Side, account_named, chart, spelling_key
from nenkin.files.parsing.fields import Field, Shape, reported_shape, shape_of
from nenkin.files.tables.headings import resolve

Sort = Literal[
    "account",  # of the chart
    "field",  # any other field of a closing, or a figure to check
    "fund",  # 基本金, which stands on both sides
    "side",
    "group",  # such as 経常収支; with an amount it is a subtotal
    "total",
    "difference",
    "column",  # `name` is its role
    "corner",  # 科目 and its like
    "aside",  # known, and no figure of the books
    "unknown",
]


class Word(NamedTuple):
    sort: Sort
    name: str = ""
    side: Side | None = None


UNKNOWN = Word("unknown")

_SIDES: dict[Side, str] = {
    "asset": "資産|assets",
    "liability": "負債(?:(?:及び|および)?(?:基本金|純資産))?|liabilities",
    "cost": "費用|支出|costs",
    "income": "収益|収入|income",
}
_PERIOD = "(?:年度|期|事業年度|連結会計年度|会計年度)末?(?:決算額?|実績|残高|金額)?"
_TEST = "継続基準(?:の|による)?(?:財政検証)?(?:純資産額?{0})?(?:積立(?:比率|水準))?|純資産額{0}"
_PATTERNS = (
    *((f"(?:{words})(?:勘定|の部)?", Word("side", side=side)) for side, words in _SIDES.items()),
    *(
        (f"(?:{words})(?:勘定|の部)?の?(?:合計|計|総額)額?", Word("total", side=side))
        for side, words in _SIDES.items()
    ),
    ("総?合計額?|総計|計|(?:借方|貸方)合計|total", Word("total")),
    ("小計|subtotal|(?:経常|特別)(?:収支|収益|費用)の?(?:合計|小?計)", Word("group")),
    (
        "(?:経常|特別)収支|経常(?:収益|費用)|負債の変動|負債変動|基本金の変動|給付債務|純資産の部|内訳",
        Word("group"),
    ),
    ("基本金(?:勘定|の部|合計|計)?", Word("fund")),
    (
        "差引額?|差引き|(?:当年度)?収支差額?|当年度収支|積立剰余額|積立過不足額?|過不足額|difference",
        Word("difference"),
    ),
    (f"[当本今]{_PERIOD}|thisyear", Word("column", "current")),
    (f"[前昨]{_PERIOD}|前年|lastyear", Word("column", "previous")),
    (
        "(?:対前[年期]度?末?比?|前[年期]度?末?比)?(?:比較)?(?:差引)?増△?減△?額?|差額|比較|対?前[年期]度?差|change",
        Word("column", "change"),
    ),
    ("対?前[年期]度?末?比", Word("column", "compared")),
    ("(?:[当本今前]年度)?(?:当初)?予算額?|budget", Word("column", "budget")),
    ("決算額?|金額|実績額?|残高|amount", Word("column", "amount")),
    (
        "構成比率?|構成割合|割合|比率|増減率|伸び率|判定|基準値|件数|執行率|コード|科目コード|no\\.?",
        Word("column", "aside"),
    ),
    ("備考|摘要|説明|(?:具体的|主な)?内容等?|remarks", Word("column", "remarks")),
    ("(?:基本|加算|代行|上乗せ)(?:部分|年金)|第[一二三四五](?:年金|給付|制度)", Word("column", "part")),
    (_TEST.format("責任準備金"), Word("field", "going_concern_ratio")),
    ("非" + _TEST.format("最低積立基準額"), Word("field", "discontinuance_ratio")),
    ("積立(?:比率|率)", Word("aside", "ratio")),
    ("(?:期首|年度始め?|前年度末)の?(?:純資産額?|年金資産額?)", Word("aside", "opening")),
    (
        "(?:修正総合|運用|時価)利回り|(?:年金)?受給(?:権)?者数|(?:受給)?待期者数|(?:実施)?事業所数",
        Word("aside"),
    ),
    ("(?:勘定)?科目名?|区分|項目|[大中小]分類|[大中小]科目|借方|貸方|勘定|単位|account|item", Word("corner")),
)
_ANY_PATTERN = re.compile("|".join(f"({pattern})" for pattern, _ in _PATTERNS))
_BULLETS = re.compile(
    r"^(?:[\s・■□●○◎◆◇▼▽☆★*└├│┗┣|:>〉》\]】〕)-]|[IVX]{1,4}[ .]|[ア-オa-eA-E][.)] ?)+|[\s:|…・.=(]+$"
)
_MARKS = re.compile(
    r"\((?:時価|時価ベース|再掲|参考|[A-Za-zア-オイロハ+=/ −-]*)\)"
    r"|(?<=[^ -~]) ?[A-H](?:[-+−=][A-H])*$|[【】〔〕《》〈〉<>\[\]]"
)
_BRACKETED = re.compile(r"\(+((?:[^()]|\([^()]*\))*)\)?")
_OF_WHICH = re.compile(r"^(?:う ?ち|内(?! ?訳))[ 、,:]*")
_MOST_PIECES = 80
_LONGEST = 300


@cache
def figure_shape() -> Shape:
    """What a statement may give besides its accounts."""
    about = [Field(name, TERMS[name].kind) for name in ("name", "year_end_month", "appropriation_date")]
    fields = reported_shape().fields | shape_of(Closing).fields | {field.name: field for field in about}
    shape = Shape.of([field for name, field in fields.items() if name not in ("type", "date", "unit")])
    shape.names.update({"記録先の制度": "plan", "plantorecordin": "plan"})
    return shape


def cleaned(words: str) -> tuple[str, bool]:
    """Without its decoration; and whether it is printed as part of the line above, in brackets or after うち."""
    words = _BULLETS.sub("", _MARKS.sub(" ", words))
    bracketed = _BRACKETED.fullmatch(words)
    inside = bracketed is not None
    if bracketed:
        words = _BULLETS.sub("", bracketed[1])
    bare = _OF_WHICH.sub("", words)
    return bare.strip(), inside or bare != words


def meaning(words: str) -> Word:
    if len(words) > 200:
        return UNKNOWN
    word = _plain_meaning(words)
    if word is UNKNOWN and (parts := re.fullmatch(r"([^()]+)\(([^()]+)\)?", words)):
        outer, inner = _plain_meaning(parts[1].strip()), _plain_meaning(parts[2].strip())
        if outer.sort == "column" and inner.sort == "column":
            return outer if inner.name == "amount" else inner
        if inner.sort == "account" and (outer.sort == "fund" or outer.name == chart()[inner.name].heading):
            return inner
        listed = [account_named(name.removesuffix("等")) for name in re.split("[・、,]", parts[2])]
        if outer.sort == "account" and all(each and each.heading == outer.name for each in listed):
            return outer
        if {outer.name, inner.name} == {"net_assets", "fixed_assets"}:  # 年金資産（固定資産）
            return Word("account", "fixed_assets", "asset")
        return outer if outer == inner else UNKNOWN
    return word


@lru_cache(maxsize=4096)
def _plain_meaning(words: str) -> Word:
    key = spelling_key(words)
    if account := account_named(key):
        return Word("account", account.name, account.side)
    if match := _ANY_PATTERN.fullmatch(key):
        return _PATTERNS[(match.lastindex or 1) - 1][1]
    if (account := account_named(re.sub("の?(?:合|小)?計$", "", key))) and account.is_heading:
        return Word("account", account.name, account.side)
    found = resolve(figure_shape(), words)
    if found is None or found[1].shape is not None:
        return UNKNOWN
    if account := chart().get(found[0].removeprefix("accounts.")):
        return Word("account", account.name, account.side)
    return Word("field", found[0])


def split_words(words: str) -> list[tuple[str, Word, bool]]:
    """Pasted text has spaces between names, and inside them too: 経 常 収 支 給 付 費 is two names."""
    if len(words) > _LONGEST:
        return [(words[:60], UNKNOWN, False)]
    pieces = words.split()
    found = []
    while pieces:
        reach = range(len(pieces), 0, -1) if len(pieces) <= _MOST_PIECES else ()
        for count in (n for n in reach if n == len(pieces) or _ends_a_name(pieces, n)):
            name, inside = cleaned(" ".join(pieces[:count]))
            if (word := meaning(name)) is not UNKNOWN or not name:
                break
        else:
            count, word, (name, inside) = len(pieces), UNKNOWN, cleaned(" ".join(pieces))
        found += [(_closed_up(name), word, inside)] if name else []
        pieces = pieces[count:]
    if len(found) > 1 and not _may_lead(found[-2][1], found[-1][1], spaced=len(words.split()[-1]) == 1):
        name, inside = cleaned(words)
        return [(_closed_up(name), UNKNOWN, inside)]
    return found


def _ends_a_name(pieces: list[str], count: int) -> bool:
    return not pieces[count].startswith(")") and not pieces[count - 1].endswith(("(", "・"))


def _may_lead(first: Word, second: Word, *, spaced: bool) -> bool:
    """前年度 剰余金 is not 剰余金, and in 責 任 準 備 金 調 整 額 the spaces end no name."""
    if second.sort == "unknown":
        return first.sort in ("group", "side", "fund") and not (spaced and first.sort != "group")
    if second.sort in ("account", "field", "fund"):
        return first.sort != "column" and not (
            spaced and first.sort == "account" and first.side == second.side and not _is_part(first, second)
        )
    return True


def _is_part(first: Word, second: Word) -> bool:
    return first.name == "net_assets" or chart()[second.name].heading == first.name


def _closed_up(name: str) -> str:
    return re.sub(r"(?<=[^ -~]) +| +(?=[^ -~])", "", name)
