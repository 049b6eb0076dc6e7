"""業務概況の周知 (法73条1項, 規則87条1項): the items that the books know, and room for the others."""

from dataclasses import dataclass, field
from decimal import Decimal

from ledger.core.glossary import label, spoken
from ledger.core.round_amounts import in_short
from ledger.core.text import UNIT, Text, fiscal_year_name, joined, verbatim
from ledger.rules.chart import sub_account_label
from nenkin.views.board import story
from nenkin.views.board.figures import yield_of
from nenkin.views.board.phrases import clipped, rate, sum_of
from nenkin.views.board.verdicts import verdicts
from nenkin.views.moments import NOT_MEASURED
from nenkin.views.tables import Cell, Table, Value
from projections.briefing import Briefing

YEARS_OF_RATES = 5
_MOST_PARTS = 6


@dataclass(slots=True)
class Item:
    """One 号. A fact whose value is None, and the room that `blank` names, are left for the office to fill in."""

    title: Text
    facts: list[tuple[Text, Text | None]] = field(default_factory=list)
    sentences: list[Text] = field(default_factory=list)
    table: Table | None = None
    blank: Text | None = None


def notice(brief: Briefing) -> list[Item]:
    design = Text(
        "The standard amount of each benefit, and its design", "給付の種類ごとの標準的な給付額と、給付の設計"
    )
    policy = Text("Aims, and the policy asset mix", "運用の目的・目標、政策的資産構成割合など")
    items = [
        Item(Text("Benefits and their design", "給付の内容と設計"), blank=design),
        _people(brief),
        _benefits(brief),
        _contributions(brief),
        _funding(brief),
        _investment(brief),
        Item(Text("Investment policy", "運用の基本方針の概要"), blank=policy),
    ]
    shares_risk = brief.is_risk_sharing or brief.dossier.state.plan_kind == "risk_sharing"
    return [*items, *([_adjustment(brief)] if shares_risk else []), _other_matters(brief)]


def _people(brief: Briefing) -> Item:
    members = brief.year.figures["members"]
    kinds = (
        Text("Entitled: old age", "受給権者：老齢給付金"),
        Text("withdrawal", "脱退一時金"),
        Text("disability", "障害給付金"),
        Text("survivors", "遺族給付金"),
    )
    count = None if members is None else Text("{n:,}", "{n:,}人", n=members)
    facts = [(Text("Members", "加入者"), count), *((kind, None) for kind in kinds)]
    return Item(Text("Members and beneficiaries", "加入者と受給権者の数"), facts)


def _account(brief: Briefing, name: str) -> int | None:
    found = brief.dossier.statements.income_statement
    return None if found is None else (found.debits | found.credits).get(name)


def _with_parts(brief: Briefing, name: str, words: Text) -> list[tuple[Text, Text | None]]:
    whole, parts = _account(brief, name), brief.dossier.statements.sub_accounts.get(name, {})
    facts: list[tuple[Text, Text | None]] = [(words, None if whole is None else in_short(whole))]
    for part, amount in list(parts.items())[:_MOST_PARTS] if whole is not None else ():
        term = sub_account_label(part)
        term = Text(
            "of which {t}", "うち{t}", t=verbatim(clipped(part, 14)) if term == verbatim(part) else term
        )
        facts.append((term, in_short(amount)))
    return facts


def _benefits(brief: Briefing) -> Item:
    facts = _with_parts(brief, "benefits_paid", Text("Paid in the year", "当年度の支給額"))
    by_kind = None if len(facts) > 1 else Text("The amount of each kind of benefit", "給付の種類ごとの支給額")
    return Item(Text("Benefits paid", "給付の支給状況"), facts, blank=by_kind)


def _contributions(brief: Briefing) -> Item:
    facts = _with_parts(brief, "contribution_income", Text("Contributions of the year", "当年度の掛金"))
    if brief.payments_per_year:
        facts.append((Text("Payments a year", "納付回数"), Text("{n}", "年{n}回", n=brief.payments_per_year)))
    facts.append((Text("When they were paid", "納付時期"), None))
    return Item(Text("Contributions paid", "掛金の納付状況"), facts)


def _funding(brief: Briefing) -> Item:
    figures = brief.year.figures
    columns = (
        Text("Test", "基準"),
        Text("Assets ({u})", "積立金（{u}）", u=UNIT),
        Text("Compared with", "比べる額"),
        Text("Amount ({u})", "金額（{u}）", u=UNIT),
        Text("Ratio", "積立比率"),
    )
    table = Table(Text("Funding tests", "財政検証"), columns, key="funding")
    meanings = (
        Text("責任準備金: needed to go on", "責任準備金（制度を続けるために必要な額）"),
        Text("最低積立基準額: needed if it ended", "最低積立基準額（終了した場合に必要な額）"),
    )
    for verdict, meaning in zip(verdicts(brief.year), meanings, strict=True):
        against = Value(verdict.against, figures[verdict.against])
        assets, ratio = Value("net_assets", figures["net_assets"]), Value(verdict.ratio_name, verdict.ratio)
        table.rows.append((verdict.name, assets, meaning, against, ratio))
    sentences = [] if brief.is_opening else [story.tests(brief)]
    if brief.year.restated:
        sentences.append(
            Text("These figures have been restated (訂正あり).", "この数値は、訂正を反映したものです。")
        )
    return Item(Text("Funding", "積立金の積立状況"), sentences=sentences, table=table)


def _investment(brief: Briefing) -> Item:
    income, loss = _account(brief, "investment_income"), _account(brief, "investment_loss")
    facts: list[tuple[Text, Text | None]] = [(Text("Investment income or loss", "運用収益・運用損失"), None)]
    if income is not None and loss is not None:
        facts = [(label("investment_income" if income >= loss else "investment_loss"), sum_of(income - loss))]
    if brief.causes.get("investment_yield") is not None:
        about = Text("about {y}", "約{y}", y=yield_of(brief))
        facts.append((Text("Yearly yield after fees", "運用利回り（報酬控除後、年率）"), about))
    if (assumed := brief.year.figures["interest_rate"]) is not None:
        facts.append((label("interest_rate"), spoken("interest_rate", assumed)))
    item = Item(Text("Investment", "積立金の運用状況"), facts)
    if (shares := brief.asset_shares) is None:
        item.blank = Text("The share of each class of assets", "資産の構成割合")
        return item
    whole = sum(shares.amounts.values())
    parts = (
        Text("{name} {share:.1%}", "{name}{share:.1%}", name=label(name), share=Decimal(amount) / whole)
        for name, amount in shares.amounts.items()
        if amount
    )
    item.sentences.append(
        Text(
            "Assets at {day}: {parts}",
            "資産の構成割合（{day}）：{parts}",
            day=shares.date,
            parts=joined(parts),
        )
    )
    return item


def _adjustment(brief: Briefing) -> Item:
    years = [y for y in brief.dossier.history.years if y.figures["adjustment_rate"] is not None][
        -YEARS_OF_RATES:
    ]
    heads = [Text("At the end of {y}", "{y}末", y=fiscal_year_name(y.fiscal_year)) for y in years]
    columns = [year.figures for year in years]
    for moment in brief.dossier.state.moments:
        if moment.kind == "recalculation" and moment.figures["adjustment_rate"] is not None:
            heads, columns = [*heads, Text("Recalculated", "再計算後")], [*columns, moment.figures]
    table = Table(label("adjustment_rate"), (Text("Item", "項目"), *heads), key="rates")
    for name in ("adjustment_rate", "next_adjustment_rate", "excess_ratio"):
        cells: list[Cell] = [NOT_MEASURED if each[name] is None else rate(each[name]) for each in columns]
        table.rows.append((label(name), *cells))
    meaning = Text(
        "Benefits are the amount by the plan's rules times the 調整率. Below 1, they are reduced.",
        "給付額は、規約で定める額に調整率を掛けた額です。1を下回ると減額、上回ると増額になります。",
    )
    return Item(Text("The 調整率", "調整率の推移"), sentences=[meaning], table=table if columns else None)


def _other_matters(brief: Briefing) -> Item:
    state, sentences = brief.dossier.state, []
    if state.ended:
        sentences.append(story.ending(brief))
    if brief.recalculated_on and not state.ended:
        sentences.append(
            Text(
                "The contributions were recalculated on {day}.",
                "{day}に財政再計算（掛金の見直し）を行いました。",
                day=brief.recalculated_on,
            )
        )
    blank = Text("Changes to the plan's rules, and the like", "規約の変更など")
    return Item(Text("Other important matters", "その他の重要事項"), sentences=sentences, blank=blank)
