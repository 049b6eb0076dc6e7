"""Adding up one column of a statement: sub-accounts into their headings, and each side into its total."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import label
from ledger.core.text import Text
from ledger.rules.chart import Side, chart, sub_account_label
from ledger.rules.statements import ASSETS, COSTS, INCOME, LIABILITIES
from nenkin.files.statements.postings import FLOWS, FUNDS, OPPOSITE, Amount, Posting, summed
from nenkin.files.statements.vocabulary import Word

_BOOKED = (*ASSETS, *LIABILITIES, *INCOME, *COSTS)
_BEHIND_THE_RESERVE = ("actuarial_liability", "special_contribution_pv")

CHECKED = Text("a total: checked", "合計（照合済み）")
_NOT_KEPT = Text("a detail: not recorded", "内訳（記録しません）")


@dataclass(slots=True)
class Tally:
    """`figures` are by heading or field. `parts` are by heading and name. `whole`: the sides whose total agreed."""

    figures: list[tuple[str, Amount]] = field(default_factory=list)
    parts: dict[tuple[str, str], Amount] = field(default_factory=dict)
    differences: list[Posting] = field(default_factory=list)
    whole: set[Side] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)
    notices: list[Finding] = field(default_factory=list)


def tally(postings: Sequence[Posting], chosen: frozenset[int]) -> Tally:
    """`chosen` has the ids of the lines that their user placed under a heading."""
    return _Adding(postings, chosen).run()


class _Adding:
    def __init__(self, postings: Sequence[Posting], chosen: frozenset[int]) -> None:
        self.postings, self.chosen, self.tally = postings, chosen, Tally()
        # Headings that their sub-accounts do not add up to. If the side's total needs both, they are siblings.
        self.doubts: list[tuple[Posting, Amount]] = []

    def run(self) -> Tally:
        self._find_subtotals()
        self._take_out_other_headings()
        families: dict[tuple[Side | None, str], list[Posting]] = {}
        for posting in self.postings:
            if posting.word.sort == "account":
                families.setdefault((posting.side, posting.heading), []).append(posting)
            elif posting.word.sort == "field":
                self.tally.figures.append((posting.word.name, posting.amount))
                posting.read_as = label(posting.word.name.rpartition(".")[2])
            elif posting.word.sort == "difference":
                self.tally.differences.append(posting)
        values = {key: self._roll_up(key[1], family) for key, family in families.items()}
        for (side, heading), amount in values.items():
            self._count(heading, families[side, heading], amount, values)
        self._check_totals()
        for head, parts in self.doubts:
            if head.side not in self.tally.whole:
                self.tally.problems.append(_differs(head, parts, _PARTS))
        return self.tally

    def _on_side(self, first: int) -> list[Posting]:
        side = self.postings[first].side
        return [p for p in self.postings[first + 1 :] if p.side == side and p.word.sort == "account"]

    def _find_subtotals(self) -> None:
        """受換金等 may head both 受換金 and 脱退一時金相当額受入金, and 純資産 heads the accounts of both sides."""
        for number, posting in enumerate(self.postings):
            if posting.word.sort != "account" or posting.inside:
                continue
            if posting.line.words == "純資産":
                for names in (ASSETS, LIABILITIES):
                    tops = [p for p in self.postings if p.word.name in names]
                    tops = tops or [p for p in self.postings if p.heading in names]
                    if tops and summed([p.amount for p in tops]).agrees(posting.amount):
                        posting.word, posting.read_as = Word("corner"), CHECKED
            elif posting.line.words.endswith("等"):
                run = self._on_side(number)[:4]
                for count in range(2, len(run) + 1) if run and run[0].word.name == posting.word.name else ():
                    is_mixed = any(p.heading != posting.heading and p.amount.yen for p in run[:count])
                    if is_mixed and summed([p.amount for p in run[:count]]).agrees(posting.amount):
                        posting.word, posting.read_as = Word("corner"), CHECKED
                        for part in run[:count]:
                            part.inside = False
                        break

    def _take_out_other_headings(self) -> None:
        """（うちコンサルティング料） under 業務委託費等 has a heading of its own."""
        above: dict[Side | None, Posting] = {}
        for posting in (p for p in self.postings if p.word.sort == "account"):
            parent = above.get(posting.side)
            if not posting.inside:
                above[posting.side] = posting
            elif posting.heading in _BOOKED and (parent is None or parent.heading != posting.heading):
                posting.inside = False
                if parent and parent.heading in _BOOKED:
                    parent.amount += -posting.amount
                elif parent and parent.heading == "net_assets":
                    posting.word, posting.read_as = Word("corner"), _NOT_KEPT

    def _roll_up(self, heading: str, family: list[Posting]) -> Amount:
        own = [p for p in family if p.word.name == heading and id(p.line) not in self.chosen]
        head = own[0] if own else None
        parts = [
            p for p in family if p is not head and not (head and p in own and p.amount.yen == head.amount.yen)
        ]
        for posting in family:
            posting.read_as = label(heading)
        for part in (p for p in parts if p not in own):
            name = part.line.words if id(part.line) in self.chosen else chart()[part.word.name].ja
            earlier = self.tally.parts.get((heading, name))
            self.tally.parts[heading, name] = earlier + part.amount if earlier else part.amount
            part.read_as = Text("{h} / {s}", "{h}／{s}", h=label(heading), s=sub_account_label(name))
        open_parts = [p for p in parts if not p.inside]
        if head is None:
            for detail in (p for p in parts if p.inside and open_parts):
                self.tally.parts.pop((heading, chart()[detail.word.name].ja), None)
                detail.read_as = _NOT_KEPT
            return summed([p.amount for p in open_parts or parts])
        if not parts or (whole := summed([p.amount for p in open_parts or parts])).agrees(head.amount):
            return head.amount
        beside = [p for p in open_parts if id(p.line) in self.chosen and p.line.indent <= head.line.indent]
        within = [p for p in open_parts if p not in beside]
        if within and not summed([p.amount for p in within]).agrees(head.amount):
            self.doubts.append((head, summed([p.amount for p in within])))
            beside = open_parts
        elif not open_parts and whole.yen > head.amount.yen:
            self.tally.problems.append(_differs(head, whole, _PARTS))
        elif not open_parts and len(parts) > 1:
            self.tally.notices.append(
                Finding("sub_accounts_short", "warning", _differs(head, whole, _SHORT).describe())
            )
        return summed([head.amount, *(p.amount for p in beside)])

    def _count(
        self,
        heading: str,
        family: list[Posting],
        amount: Amount,
        values: dict[tuple[Side | None, str], Amount],
    ) -> None:
        """Keeps a heading's figure, and adds it to its side unless other lines do so already."""
        first, names = family[0], {name for side, name in values if side not in FLOWS}
        is_counted = not (
            (heading in _BEHIND_THE_RESERVE and "reserve" in names)
            or (heading == "net_assets" and not names.isdisjoint(ASSETS))
            or (
                first.inside
                and not any(heading in parts and fund not in names for fund, parts in FUNDS.items())
            )
        )
        if heading in FUNDS:
            parts = [
                p
                for p in self.postings
                if p.side == first.side and p.heading in (*FUNDS["fund_deficit"], *FUNDS["fund_surplus"])
            ]
            whole = summed([-p.amount if p.deducted else p.amount for p in parts]) if parts else None
            if whole and (abs(whole).agrees(amount) or not all(p.inside for p in parts)):
                first.read_as, first.counted = (
                    CHECKED,
                    _signed(first, amount) if all(p.inside for p in parts) else None,
                )
                self.tally.problems += [] if abs(whole).agrees(amount) else [_differs(first, whole, _PARTS)]
                return
        first.counted = _signed(first, amount) if is_counted else None
        self.tally.figures.append((heading, amount))

    def _check_totals(self) -> None:
        totals = [(n, p) for n, p in enumerate(self.postings) if p.word.sort in ("total", "group")]
        loose = {
            (p.side in FLOWS, p.amount.yen) for _, p in totals if not p.is_sure and p.word.sort == "total"
        }
        for number, total in totals:
            is_last = total.word.sort == "total" and not any(
                n > number and p.word.sort == "total" and p.side == total.side and p.is_sure
                for n, p in totals
            )
            is_placed = total.is_sure and total.word.sort == "total"
            sides = [total.side] if is_placed else [total.side, OPPOSITE[total.side or "asset"]]
            sums = {
                side: found for side in sides if (found := list(self._sums(side, number, runs=not is_last)))
            }
            agreed = {
                side: any(abs(s).agrees(abs(total.amount)) for s in found) for side, found in sums.items()
            }
            # One total for two sides, or the same total twice, holds for both.
            for_both = (
                is_last and not is_placed and sum(flows == (total.side in FLOWS) for flows, _ in loose) == 1
            )
            total.read_as = CHECKED
            for side, found in sums.items():
                if side and found[0].agrees(abs(total.amount)):
                    self.tally.whole.add(side)
            if agreed and (all if for_both else any)(agreed.values()):
                continue
            if self._is_plain_sum(number, total):
                continue
            wrong = next((sums[side][0] for side in sums if not agreed[side]), None)
            if wrong is None:
                self.tally.problems.append(_unplaced(total))
            elif not any(head.side in sides for head, _ in self.doubts):
                self.tally.problems.append(_differs(total, wrong, _TOTAL))

    def _sums(self, side: Side | None, number: int, *, runs: bool) -> Iterator[Amount]:
        """What a total at this place may add up, the whole side first."""
        counted = [(n, p.counted) for n, p in enumerate(self.postings) if p.side == side and p.counted]
        before, after = [a for n, a in counted if n < number], [a for n, a in counted if n > number]
        choices = [before + after, before]
        if runs:
            choices += [before[-n:] for n in range(1, len(before))] + [
                after[:n] for n in range(1, len(after) + 1)
            ]
        return (summed(choice) for choice in choices if choice)

    def _is_plain_sum(self, number: int, total: Posting) -> bool:
        """An employer's note adds up the causes of its 差引額, whatever their sides."""
        run: list[Amount] = []
        for posting in reversed(self.postings[:number]):
            if posting.word.sort in ("total", "difference") or posting.heading in (
                *_BOOKED,
                "net_assets",
                "reserve",
            ):
                break
            if posting.word.sort == "account":
                run.append(-posting.amount if chart()[posting.heading].side == "asset" else posting.amount)
        else:
            posting = total
        return (
            bool(run)
            and posting.word.sort in ("total", "difference")
            and abs(summed(run)).agrees(abs(total.amount))
        )


def _signed(posting: Posting, amount: Amount) -> Amount:
    return -amount if posting.deducted else amount


def _differs(printed: Posting, ours: Amount, wording: tuple[str, str]) -> Problem:
    unit = printed.amount.unit
    message = Text(
        *wording,
        words=printed.line.words or "合計",
        theirs=printed.amount.printed(unit),
        ours=ours.printed(unit),
        gap=abs(replace(ours, yen=ours.yen - printed.amount.yen)).printed(unit),
    )
    return Problem("total_differs", message, place=printed.amount.place)


def _unplaced(total: Posting) -> Problem:
    message = Text(
        "{amount} has no name, and is the total of nothing above it. Give it its account, or take it out.",
        "{amount}には科目名がなく、どの科目の合計でもありません。科目名を付けるか、削除してください。",
        amount=total.amount.printed(total.amount.unit),
    )
    return Problem("total_differs", message, place=total.amount.place)


_TOTAL = (
    "“{words}” is printed as {theirs}, but its lines add up to {ours}, which is {gap} apart. "
    "Look for a mistyped digit or a missing line.",
    "「{words}」は{theirs}ですが、各科目を足すと{ours}で、{gap}の差があります。数字の誤りや行の抜けがないか確認してください。",
)
_PARTS = (
    "“{words}” is printed as {theirs}, but the lines that belong to it add up to {ours}, which is {gap} apart. "
    "If they are only a part of it, begin their names with うち.",
    "「{words}」は{theirs}ですが、その内訳を足すと{ours}で、{gap}の差があります。"
    "内訳が一部だけなら、科目名の前に「うち」を付けてください。",
)
_SHORT = (
    "“{words}” is {theirs}, and its lines in brackets add up to {ours}. Check them, unless they leave out {gap}.",
    "「{words}」は{theirs}、かっこ内の内訳の合計は{ours}です。残りの{gap}が省略されているのでなければ、数字を確認してください。",
)
