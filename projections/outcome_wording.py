"""The sentence that says what an event does to the books."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from ledger.core.glossary import MONEY, TERMS, choice_label, label, spoken
from ledger.core.round_amounts import in_short
from ledger.core.text import Text, fiscal_year_name, joined, verbatim, yen
from ledger.events import fiscal, life
from ledger.events.parts import Terms
from ledger.plan.books import Books
from ledger.plan.evolve import Step
from ledger.rules.layers import ContributionKind
from projections.memorandum_wording import plainly


@dataclass(frozen=True, slots=True)
class NewContribution:
    """In yen a year. `start` is None if no schedule was stated, and `months` if it has no end."""

    kind: ContributionKind
    before: int | None
    after: int | None
    start: date | None
    months: int | None
    varies: bool  # from year to year, so that `after` is the first year's

    @property
    def term(self) -> Text | None:
        if self.months is None:
            return None
        years, months = divmod(self.months, 12)
        if not months:
            return Text("{y} years", "{y}年", y=years) if years > 1 else Text("1 year", "1年")
        part = Text("{m} months", "{m}か月", m=months)
        return Text("{y} years {part}", "{y}年{part}", y=years, part=part) if years else part


def of_step(step: Step, new: Sequence[NewContribution]) -> Text:
    event, books = step.entry.event, step.after
    match event:
        case fiscal.Opening() if not (books.facts["net_assets"].known and books.facts["reserve"].known):
            return Text(
                "The books begin on {day}, with the net assets or the reserve still unknown.",
                "{day}から帳簿を始めます（純資産額か責任準備金が不明のままです）。",
                day=event.date,
            )
        case fiscal.Opening():
            return Text(
                "The books begin on {day}, with net assets of {assets} and a reserve of {reserve}.",
                "{day}の純資産額{assets}、責任準備金{reserve}から帳簿を始めます。",
                day=event.date,
                assets=_short(books, "net_assets"),
                reserve=_short(books, "reserve"),
            )
        case fiscal.Closing():
            return _closing(books)
        case fiscal.Appropriation():
            return _appropriation(step)
        case fiscal.Recalculation():
            return _recalculation(books, new)
        case fiscal.ReserveDrawdown():
            return Text(
                "{amount} is drawn from the separate reserve (別途積立金), which leaves {left}.",
                "別途積立金を{amount}取り崩し、残高は{left}になります。",
                amount=in_short(event.amount),
                left=_short(books, "separate_reserve"),
            )
        case fiscal.ReserveTopUp():
            return Text(
                "{amount} is added to the separate reserve (別途積立金), which makes {left}.",
                "別途積立金を{amount}積み増し、残高は{left}になります。",
                amount=in_short(event.amount),
                left=_short(books, "separate_reserve"),
            )
        case fiscal.ContributionChange():
            changes = [*_decisions(step, event), *(_contribution(books, each) for each in new)]
            return (
                _listed(changes)
                if changes
                else Text("No yearly contribution changes.", "掛金の年額は変わりません。")
            )
        case fiscal.TermsChange():
            changes = list(_terms(step, event))
            nothing = Text(
                "No term that the ledger uses changes.", "帳簿の計算に使う規約の定めは変わりません。"
            )
            return _listed(changes) if changes else nothing
        case fiscal.RecalculationWaiver():
            return Text(
                "No recalculation follows the {why}.",
                "{why}に伴う再計算は行わないこととします。",
                why=choice_label("trigger", event.trigger),
            )
        case life.PlanTransfer():
            return _transfer(step, event)
        case life.EmployerExit():
            return Text(
                "{employer} leaves on {day}, and pays {amount} in one sum.",
                "{employer}が{day}に脱退し、一括拠出額は{amount}です。",
                employer=event.employer,
                day=event.date,
                amount=_short(books, "exit_contribution"),
            )
        case life.Termination():
            return _termination(books, event.date)
    return plainly(event)


def of_correction(old: fiscal.FiscalEvent, new: fiscal.FiscalEvent, outcome: Text) -> Text:
    """Leads with the amounts that differ, if they are few."""
    was, now = old.numbers(), new.numbers()
    names = [name for name in was | now if TERMS[name].kind in MONEY and was.get(name) != now.get(name)]
    if not 0 < len(names) <= 2:
        return Text("As corrected: {outcome}", "訂正後: {outcome}", outcome=outcome)
    changes = []
    for name in names:
        amounts = [None if name not in each else int(each[name]) for each in (was, now)]
        write = yen if in_short(amounts[0]) == in_short(amounts[1]) else in_short
        changes.append(_arrow(name, *(_NOT_STATED if each is None else write(each) for each in amounts)))
    words = "{changes}. As corrected: {outcome}", "{changes}。訂正後: {outcome}"
    return Text(*words, changes=_listed(changes), outcome=outcome)


def _short(books: Books, name: str) -> Text:
    return in_short(books.facts[name].yen)


def _listed(changes: Sequence[Text]) -> Text:
    return joined(changes, "; ", "／")


def _closing(books: Books) -> Text:
    surplus, rate = books.facts["surplus"].yen, books.figure("adjustment_rate")
    if books.kind == "risk_sharing" and rate is not None:
        result = Text(
            "an adjustment rate (調整率) of {r}", "調整率が{r}で", r=spoken("adjustment_rate", rate)
        )
    elif surplus is None:
        result = Text("an unknown result", "剰余金・不足金が不明で")
    elif surplus:
        term = Text("a surplus", "剰余金") if surplus > 0 else Text("a deficit", "不足金")
        result = Text("{term} of {amount}", "{term}が{amount}で", term=term, amount=in_short(abs(surplus)))
    else:
        result = Text("neither a surplus nor a deficit", "剰余金も不足金もなく")
    failed = [books.facts[name].value for name in ("recalculation_required", "funding_shortfall")]
    first, second = (None if each is None else bool(each) for each in failed)
    if first is False and books.facts["reserve"].exceeds(books.facts["net_assets"]):
        tests = joined([_WITHIN_ALLOWANCE, _DISCONTINUANCE[second]])
    else:
        tests = _BOTH[first] if first == second else joined([_GOING_CONCERN[first], _DISCONTINUANCE[second]])
    year = fiscal_year_name(books.fiscal_year)
    return Text(
        "{year} ends with {result}; {tests}.",
        "{year}は{result}、{tests}。",
        year=year,
        result=result,
        tests=tests,
    )


def _appropriation(step: Step) -> Text:
    result = step.before.unappropriated.yen if step.before.unappropriated is not None else None
    if result is None:
        return plainly(step.entry.event)
    if not result:
        return Text("There is no surplus or deficit to settle.", "処分する剰余金・不足金はありません。")
    whole = abs(result)
    offset = min(whole, step.before.facts["carried_deficit" if result > 0 else "separate_reserve"].yen or 0)
    wordings = _OF_A_SURPLUS if result > 0 else _OF_A_DEFICIT
    words = wordings[0 if not offset else 2 if offset == whole else 1]
    return Text(*words, whole=in_short(whole), offset=in_short(offset), rest=in_short(whole - offset))


def _recalculation(books: Books, new: Sequence[NewContribution]) -> Text:
    if books.kind == "risk_sharing":
        return Text(
            "The contributions are worth {value}, and the adjustment rate (調整率) is {rate}.",
            "再計算後の掛金収入現価は{value}、調整率は{rate}です。",
            value=_short(books, "risk_sharing_contribution_pv"),
            rate=spoken("adjustment_rate", books.figure("adjustment_rate")),
        )
    if new:
        return _contribution(books, new[0])
    return Text(
        "No contribution changes, and the reserve (責任準備金) is {reserve}.",
        "掛金は変わらず、責任準備金は{reserve}です。",
        reserve=_short(books, "reserve"),
    )


def _contribution(books: Books, new: NewContribution) -> Text:
    term, none = label(f"{new.kind}_contribution"), Text("none", "なし")
    before, after = (none if amount == 0 else in_short(amount) for amount in (new.before, new.after))
    if new.start is None and new.after is None and new.kind in ("special", "risk"):
        words = _DROPPED if new.before else _UNSCHEDULED
        return Text(*words, term=term, before=before, value=_short(books, f"{new.kind}_contribution_pv"))
    after = Text("{a} in the first year", "初年度{a}", a=after) if new.varies else after
    step = after if new.before is None else Text("{old} → {new}", "{old} → {new}", old=before, new=after)
    change = Text(
        "{term} {step} a year" if new.after and not new.varies else "{term} {step}",
        "{term} {step}",
        term=term,
        step=step,
    )
    if new.start is None:
        return change
    if new.term is None:
        return Text("{change}, from {day}", "{change}、{day}から", change=change, day=new.start)
    return Text(
        "{change}, from {day} for {n}", "{change}、{day}から{n}", change=change, day=new.start, n=new.term
    )


def _decisions(step: Step, event: fiscal.ContributionChange) -> Iterator[Text]:
    books = step.after
    year = fiscal_year_name(books.fiscal_year)
    if event.recovery_plan:
        yield Text(
            "A recovery plan (回復計画) answers the shortfall of {year}, and adds {amount}",
            "{year}の積立不足に回復計画を定め、追加拠出額を{amount}とします",
            year=year,
            amount=_short(books, "shortfall_contribution"),
        )
    elif event.shortfall_contribution is not None:
        yield Text(
            "The 特例掛金 for the shortfall of {year} is set at {amount}",
            "{year}の積立不足に対する特例掛金を{amount}とします",
            year=year,
            amount=in_short(event.shortfall_contribution),
        )
    if event.emergency_contribution:
        words = "{amount} is paid under 規則64条", "規則64条の掛金{amount}を拠出します"
        yield Text(*words, amount=in_short(event.emergency_contribution))
    if event.other_plan_contribution is not None:
        words = "The 他制度掛金相当額 is {amount} a month", "他制度掛金相当額を月額{amount}とします"
        yield Text(*words, amount=yen(books.facts["other_plan_contribution"].yen))
    for name in ("normal_contribution_pv", "risk_contribution_pv"):
        if getattr(event, name) is not None:
            yield _arrow(name, _short(step.before, name), _short(books, name))


def _terms(step: Step, event: fiscal.TermsChange) -> Iterator[Text]:
    def said(name: str, value: object) -> Text:
        if value is None:
            return _NOT_STATED
        if isinstance(value, date):
            return Text("{day}", "{day}", day=value)
        return verbatim(str(value)) if name == "name" else spoken(name, value)  # type: ignore[arg-type]

    for name in Terms.model_fields:
        old, new = getattr(step.before.terms, name), getattr(step.after.terms, name)
        if old != new:
            yield _arrow(name, said(name, old), said(name, new))
    if event.next_year_end:
        yield _arrow("next_year_end", said("", step.before.years.next_end), said("", event.next_year_end))


def _arrow(name: str, old: Text, new: Text) -> Text:
    return Text("{term} {old} → {new}", "{term} {old} → {new}", term=label(name), old=old, new=new)


def _transfer(step: Step, event: life.PlanTransfer) -> Text:
    kind, amount = choice_label("kind", event.kind), _short(step.after, "assets_moved")
    other = event.counterpart or Text("the other plan", "相手の制度")
    owed = step.after.facts["transfer_contributions"].yen
    if event.direction == "in":
        words = (
            "{amount} comes in from {other}, by a {kind}.",
            "{kind}により、{other}から積立金{amount}を受け入れます。",
        )
    elif event.is_last:
        words = (
            "{amount} goes to {other} by a {kind}, and this plan ends.",
            "{kind}により{other}へ積立金{amount}を移し、この制度は消滅します。",
        )
    elif owed:
        words = (
            "{amount} goes to {other} by a {kind}, and the employer pays {owed} in one sum.",
            "{kind}により{other}へ積立金{amount}を移し、事業主が{owed}を一括して拠出します。",
        )
    else:
        words = "{amount} goes to {other}, by a {kind}.", "{kind}により、{other}へ積立金{amount}を移します。"
    return Text(*words, kind=kind, amount=amount, other=other, owed=in_short(owed))


def _termination(books: Books, day: date) -> Text:
    if books.facts["termination_contribution"].positive:
        return Text(
            "The plan ends on {day}, and the employers pay the shortfall of {amount} in one sum.",
            "{day}に制度を終了し、不足する{amount}を事業主が一括して拠出します。",
            day=day,
            amount=_short(books, "termination_contribution"),
        )
    return Text(
        "The plan ends on {day}, with {amount} to distribute and no lump sum to pay.",
        "{day}に制度を終了し、一括拠出はなく、残余財産{amount}を分配する見込みです。",
        day=day,
        amount=_short(books, "residual_assets"),
    )


_DROPPED = (
    "{term} {before} → unknown: no schedule is stated for its present value of {value}",
    "{term} {before} → 不明（収入現価{value}に対する掛金の定めが未入力です）",
)
_UNSCHEDULED = (
    "The {term} is worth {value}, and no schedule is stated for it",
    "{term}収入現価は{value}になります（掛金の定めは未入力です）",
)
_NOT_STATED = Text("not stated", "未入力")
# By whether the test fails.
_BOTH = {
    False: Text("both funding tests pass", "継続基準と非継続基準をともに満たしています"),
    True: Text("both funding tests fail", "継続基準と非継続基準の両方に抵触しています"),
    None: Text("neither funding test is evaluated", "継続基準と非継続基準はまだ判定できません"),
}
_WITHIN_ALLOWANCE = Text(
    "the assets are below the reserve but force no recalculation", "継続基準の不足は許容範囲内にとどまり"
)
_GOING_CONCERN = {
    False: Text("the going-concern test passes", "継続基準は満たし"),
    True: Text("the going-concern test fails", "継続基準に抵触し"),
    None: Text("the going-concern test is not evaluated", "継続基準はまだ判定できず"),
}
_DISCONTINUANCE = {
    False: Text("the discontinuance test passes", "非継続基準は満たしています"),
    True: Text("the discontinuance test fails", "非継続基準には抵触しています"),
    None: Text("the discontinuance test is not evaluated", "非継続基準はまだ判定できません"),
}
# With none, a part or all of it set against the opposite balance.
_OF_A_SURPLUS = (
    (
        "The surplus of {whole} goes to the separate reserve (別途積立金).",
        "剰余金{whole}を別途積立金に積み立てます。",
    ),
    (
        "Of the surplus of {whole}, {offset} clears the carried deficit and {rest} goes to the separate reserve.",
        "剰余金{whole}のうち{offset}で繰越不足金を解消し、残る{rest}を別途積立金に積み立てます。",
    ),
    (
        "The surplus of {whole} goes against the carried deficit (繰越不足金).",
        "剰余金{whole}を繰越不足金の補てんに充てます。",
    ),
)
_OF_A_DEFICIT = (
    ("The deficit of {whole} is carried forward.", "不足金{whole}を翌年度に繰り越します。"),
    (
        "Of the deficit of {whole}, {offset} is met from the separate reserve and {rest} is carried forward.",
        "不足金{whole}のうち{offset}を別途積立金で補てんし、残る{rest}を繰り越します。",
    ),
    (
        "The deficit of {whole} is met from the separate reserve (別途積立金).",
        "不足金{whole}の全額を別途積立金で補てんします。",
    ),
)
