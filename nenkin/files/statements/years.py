"""Each year's figures, gathered from all the statements of a file and held against each other."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import label
from ledger.core.text import Text, joined
from ledger.rules.chart import chart
from ledger.rules.statements import ASSETS, COSTS, INCOME, LIABILITIES
from nenkin.files.parsing.numbers import Unreadable, parse_yen
from nenkin.files.source import Located
from nenkin.files.statements.account_map import NOT_READ, name_key, unknown_account
from nenkin.files.statements.across import wrong_changes, wrong_parts
from nenkin.files.statements.dating import Dating, Undated
from nenkin.files.statements.postings import (
    Amount,
    Amounts,
    Posting,
    is_amount,
    postings_of,
    printed_sides,
    summed,
)
from nenkin.files.statements.publication import Line, Publication, Section
from nenkin.files.statements.read_line import ReadLine
from nenkin.files.statements.tally import Tally, tally
from nenkin.files.statements.tokens import AMOUNT
from nenkin.files.statements.vocabulary import Word

MAX_YEARS = 100

# Only the 業務経理 has these.
_OF_EXPENSES = re.compile(
    "(?:未収)?事務費(?:掛金(?:収入)?)?|代議員会費|人件費|物件費|役職員給与|福祉事業費|(?:什器|器具及び)備品|電話加入権"
)
_UNAMORTISED = re.compile(
    r"過去勤務債務(?:等?の?残高|の額)?等?(.*?)(?:別途積立金|剰余金|不足金|資産評価|であり|。|$)"
)
_OWED = ("actuarial_liability", "reserve", "minimum_funding")
_REVERSED = {
    "investment_income": "investment_loss",
    "reserve_increase": "reserve_decrease",
    "reserve_decrease": "reserve_increase",
}


@dataclass(slots=True)
class Year:
    end: date
    place: Text
    is_dated: bool  # as against a column that only says 前年度
    figures: dict[str, Amount] = field(default_factory=dict)
    parts: dict[tuple[str, str], Amount] = field(default_factory=dict)
    others: dict[str, Located] = field(default_factory=dict)  # what is no amount
    differences: list[Posting] = field(default_factory=list)
    is_whole: bool = False  # it has a balance sheet that adds up to its totals

    def net(self, plus: tuple[str, ...], minus: tuple[str, ...]) -> Amount | None:
        signed = [
            self.figures[n] if n in plus else -self.figures[n] for n in (*plus, *minus) if n in self.figures
        ]
        return summed(signed) if any(name in self.figures for name in plus) else None


class Gathering:
    def __init__(self, publication: Publication, dating: Dating, earlier: Mapping[str, str]) -> None:
        self.publication, self.dating, self.earlier = publication, dating, earlier
        self.years: dict[date, Year] = {}
        self.problems: list[Problem] = []
        self.notices: list[Finding] = []
        self.lines: list[ReadLine] = []
        self.chosen: set[int] = set()

    def run(self) -> list[Year]:
        """Oldest first. Nothing is added up while a line is not understood."""
        sections = self._pension_sections()
        for section in sections:
            self.problems += section.problems
            self._ask_about_unknown(section)
        if len({period for section in sections for period in section.periods}) > MAX_YEARS:
            message = Text(
                "A statement has up to {n} columns.", "決算書の金額の列は{n}列までです。", n=MAX_YEARS
            )
            self.problems.append(Problem("too_large", message, place=sections[0].place))
        for section in sections if not self.problems else ():
            self._read(section, sections)
        years = [self.years[end] for end in sorted(self.years) if self.years[end].figures]
        if not self.problems:
            self._read_remarks(years)
            for year in years:
                self._complete(year)
        return years

    def _pension_sections(self) -> list[Section]:
        kept, left = [], []
        for section in self.publication.sections:
            section = replace(section, lines=[self._placed(line) for line in section.lines])
            periods = section.periods
            if any(
                line.word.sort == "unknown" and _OF_EXPENSES.fullmatch(line.words) for line in section.lines
            ):
                section.book = "expenses"
            elif any(p.role == "budget" for p in periods) and not any(p.has_figures for p in periods):
                section.book = "budget"
            elif section.book == "other" and any(line.word.name in _OWED for line in section.lines):
                section.book = "pension"
            is_known = any(line.word.sort in ("account", "field") and line.cells for line in section.lines)
            if section.book == "pension" and (is_known or (section.title and periods)):
                kept.append(section)
            elif periods:
                left.append(section)
        for section in left:
            code, said = _LEFT_OUT[section.book]
            if kept:
                message = Text(
                    "{place} was not read. {why}",
                    "{place}からの表は読み込んでいません。{why}",
                    place=section.place,
                    why=said,
                )
                self.notices.append(
                    Finding("table_not_read", "warning" if section.book == "pension" else "info", message)
                )
            elif all(problem.code != code for problem in self.problems):
                said = joined([said, SHAPE], " ", "") if code == "no_table" else said
                self.problems.append(Problem(code, said, place=section.place))
        return kept

    def _placed(self, line: Line) -> Line:
        key = name_key(line.words)
        heading = self.publication.supplied.accounts.get(key) or (
            self.earlier.get(key) if line.word.sort == "unknown" else None
        )
        if heading is None or not line.cells:
            return line
        word = (
            Word("corner", NOT_READ)
            if heading == NOT_READ
            else Word("account", heading, chart()[heading].side)
        )
        line = replace(line, word=word)
        self.chosen.add(id(line))
        return line

    def _ask_about_unknown(self, section: Section) -> None:
        asked = {problem.field for problem in self.problems}
        for line, side, is_sure in zip(section.lines, *printed_sides(section.lines), strict=True):
            if line.word.sort not in ("unknown", "aside") or line.words in asked:
                continue
            printed = [token.text for token, _ in line.cells.values()]
            if line.inside or line.word.sort == "aside" or not re.search("[1-9]", "".join(printed)):
                why = _A_DETAIL if line.inside else _ASIDE if line.word.sort == "aside" else _NO_AMOUNT
                self.lines.append(ReadLine(line.place, line.words, " ".join(printed), None, why, None))
            else:
                asked.add(line.words)
                self.problems.append(unknown_account(line.words, side if is_sure else None, line.place))

    def _read(self, section: Section, sections: list[Section]) -> None:
        try:
            ends = self.dating.of_columns(section, sections)
        except Undated as undated:
            self.problems += [undated.problem] * all(
                p.message != undated.problem.message for p in self.problems
            )
            return
        amounts = Amounts(section, self.problems, self.notices)
        for period, (end, is_dated) in ends.items():
            known = len(self.problems)
            postings = postings_of(section, period, amounts)
            if len(self.problems) > known:
                continue
            found = tally(postings, frozenset(self.chosen))
            self.problems += found.problems
            self.notices += found.notices
            year = self.years.setdefault(end, Year(end, section.place, is_dated))
            self._merge(year, found)
            for posting in postings:
                line, amount = posting.line, posting.amount
                if line.word.name == NOT_READ:
                    year.parts[NOT_READ, line.words] = amount
                read_as = posting.read_as or (_CHECKED if posting.word.sort == "difference" else _LEFT)
                self.lines.append(
                    ReadLine(amount.place, line.words, line.cells[period][0].text, end, read_as, amount.yen)
                )
            for line in section.lines:
                token, place = line.cells.get(period, (None, line.place))
                if token and token.value is not None and not is_amount(line):
                    year.others[line.word.name] = Located(
                        f"{token.value}%" if line.unit == "%" else token.value, place
                    )
                    self.lines.append(
                        ReadLine(
                            place, line.words, token.text, end, label(line.word.name.rpartition(".")[2]), None
                        )
                    )
        self.problems += wrong_changes(section, sorted(ends, key=lambda period: ends[period][0]), amounts)
        self.problems += wrong_parts(section, list(ends), amounts)

    def _merge(self, year: Year, found: Tally) -> None:
        for name, amount in found.figures:
            first = year.figures.setdefault(name, amount)
            if not (first.agrees(amount) or amount.agrees(first)):
                message = Text(
                    "The {term} is {here} here, and {there} at {place}.",
                    "{term}が、ここでは{here}、{place}では{there}です。",
                    term=label(name.rpartition(".")[2]),
                    here=amount.printed(amount.unit),
                    there=first.printed(amount.unit),
                    place=first.place,
                )
                self.problems.append(Problem("figures_disagree", message, place=amount.place))
            elif amount.slack < first.slack:
                year.figures[name] = amount
        year.parts = found.parts | year.parts
        year.differences += found.differences
        year.is_whole |= {"asset", "liability"} <= found.whole

    def _read_remarks(self, years: list[Year]) -> None:
        """An employer's note gives the 過去勤務債務残高 in the sentence that explains its 差引額."""
        for words, place in self.publication.remarks:
            said = _UNAMORTISED.search(words.replace(" ", ""))
            amounts_said = re.sub("[-−‐–—―ー](?=[百千万億]*円)", "0", said[1] if said else "")
            printed = [amount for amount in re.findall(AMOUNT, amounts_said) if amount.endswith("円")]
            lacking = [year for year in years if "special_contribution_pv" not in year.figures]
            if not said or not printed or not any("actuarial_liability" in year.figures for year in lacking):
                continue
            if 0 <= said[1].find("当") < said[1].find("前"):
                printed.reverse()
            try:
                amounts = [parse_yen(amount) for amount in printed]
            except Unreadable:
                amounts = []
            if len(amounts) != len(years) or lacking != years:
                self.problems.append(Problem("columns_unclear", _SENTENCE_UNCLEAR, place=place))
                continue
            for year, text, (yen, unit) in zip(years, printed, amounts, strict=True):
                step = unit if unit and unit > 1 else 0
                year.figures["special_contribution_pv"] = Amount(abs(yen), unit or 1, step, step, place)
                self.lines.append(
                    ReadLine(
                        place, "過去勤務債務残高", text, year.end, label("special_contribution_pv"), abs(yen)
                    )
                )

    def _complete(self, year: Year) -> None:
        figures = year.figures
        for name, other in _REVERSED.items():
            if name in figures and figures[name].yen < 0:
                amount = -figures.pop(name)
                figures[other] = figures[other] + amount if other in figures else amount
                year.parts = {key: part for key, part in year.parts.items() if key[0] != name}
        if "net_assets" not in figures and (by_accounts := year.net(ASSETS, LIABILITIES)):
            figures["net_assets"] = by_accounts
            self.lines.append(ReadLine(year.place, "", "", year.end, _DERIVED, by_accounts.yen))
        self.problems += filter(None, (self._check_difference(year, each) for each in year.differences))
        left = year.net(
            ("net_assets", "special_contribution_pv", "carried_deficit"),
            ("actuarial_liability", "separate_reserve", "fund_surplus"),
        )
        has_result = not figures.keys().isdisjoint(("surplus", "deficit", "fund_deficit"))
        if year.differences and left and not has_result and left.agrees(replace(left, yen=0, slack=0)):
            # A note that explains its whole 差引額 by the balances gives them as after the 剰余金処分.
            for name in ("separate_reserve", "carried_deficit", "fund_surplus"):
                figures.pop(name, None)
        elif year.is_whole and not has_result and "fund_surplus" not in figures and "net_assets" in figures:
            figures["surplus"] = replace(figures["net_assets"], yen=0)

    def _check_difference(self, year: Year, printed: Posting) -> Problem | None:
        owed = [name for name in _OWED if name in year.figures]
        found = [*(year.net(("net_assets",), (name,)) for name in owed), year.net(INCOME, COSTS)]
        readings = [amount for amount in found if amount]
        if not readings or any(amount.agrees(printed.amount) for amount in readings):
            return None
        unit = printed.amount.unit
        message = Text(
            "“{words}” is printed as {theirs}, but the amounts above it give {ours}.",
            "「{words}」は{theirs}ですが、その上の金額から計算すると{ours}です。",
            words=printed.line.words,
            theirs=printed.amount.printed(unit),
            ours=readings[0].printed(unit),
        )
        return Problem("total_differs", message, place=printed.amount.place)


SHAPE = Text(
    "A statement needs its year, its unit, and a name before each amount, as in: "
    "“貸借対照表 令和6年3月31日現在 (単位:百万円) ⏎ 固定資産 12,100 ⏎ 支払備金 140 ⏎ 責任準備金 9,750”.",
    "決算書には、年度、単位と、金額ごとの科目名が必要です。例: "
    "「貸借対照表 令和6年3月31日現在（単位：百万円）⏎ 固定資産 12,100 ⏎ 支払備金 140 ⏎ 責任準備金 9,750」",
)
_LEFT_OUT = {
    "budget": (
        "budget_given",
        Text(
            "This is a budget (予算), and no closing. Give the statements of the 決算.",
            "これは予算（予定・見込み）の表で、決算ではありません。決算の貸借対照表と損益計算書を指定してください。",
        ),
    ),
    "expenses": (
        "expense_account_given",
        Text(
            "This belongs to the 業務経理, which is kept apart. The ledger takes the statements of the 年金経理.",
            "これは業務経理の表で、年金経理とは別の経理です。帳簿に記録するのは年金経理の貸借対照表と損益計算書です。",
        ),
    ),
    "other": (
        "no_table",
        Text("It is neither the 貸借対照表 nor the 損益計算書.", "貸借対照表でも損益計算書でもない表です。"),
    ),
    "pension": (
        "no_table",
        Text("It has no account of the 年金経理.", "年金経理の科目がありません。"),
    ),
}
_CHECKED = Text("a difference: checked", "差引額（照合済み）")
_LEFT = Text("left out, as chosen", "指定により読み込みません")
_A_DETAIL = Text("a detail of the line above: not recorded", "上の科目の内訳（記録しません）")
_NO_AMOUNT = Text("no amount: not read", "金額がないため読み込みません")
_ASIDE = Text("no figure of the books: not read", "帳簿の項目ではないため読み込みません")
_DERIVED = Text("net assets (純資産額), from the accounts", "純資産額（科目から計算）")
_SENTENCE_UNCLEAR = Text(
    "This sentence gives the 過去勤務債務残高, but not one amount for each year. Add it to the table as a line.",
    "この文に過去勤務債務残高がありますが、どの年度の金額か分かりません。表に「過去勤務債務残高」の行を加えてください。",
)
