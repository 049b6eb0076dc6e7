"""The pages that show the books."""

from fastapi import APIRouter
from fastapi.responses import Response

from ledger.core.findings import NotFound
from ledger.core.glossary import TERMS, label
from ledger.core.text import Text
from nenkin.views.board.story import outcome, since
from nenkin.views.books import history_tables, life_tables, state_heading
from nenkin.views.charts import history_charts
from nenkin.views.dossier import position_pictures
from nenkin.views.events import event_title, events_table
from nenkin.views.funding import agenda_table, comparison_tables, contribution_tables
from nenkin.views.moments import key_figures, moment_tables, present_balance_sheet
from nenkin.views.statements import statements_tables
from nenkin.views.tables import findings_table, heading
from nenkin.web.articles import ARTICLES
from nenkin.web.visit import Reader, When

router = APIRouter(include_in_schema=False)


@router.get("/plans/{plan}")
def overview(visit: Reader, plan: str, recorded: int | None = None) -> Response:
    brief = visit.ledger.briefing(plan, **visit.when)
    dossier = brief.dossier
    state, when = dossier.state, visit.when
    is_present = not any(when.values())
    agenda = visit.ledger.due(plan, known_at=state.seq) if is_present else dossier.agenda
    return visit.page(
        "overview.html",
        Text("Overview", "概要"),
        plan=state.plan,
        state=state,
        recorded=recorded,
        stamp=state_heading(state),
        sentences=[*outcome(brief), *since(brief)],
        headline=key_figures(state),
        attention=[*findings_table(state.findings), agenda_table(agenda, with_plan=False)],
        pictures=position_pictures(dossier),
        tables=[*moment_tables(state), present_balance_sheet(state), *life_tables(state)],
    )


@router.get("/plans/{plan}/statements")
def statements(visit: Reader, plan: str, figure: str | None = None, sheet: str | None = None) -> Response:
    found = visit.ledger.statements(plan, **visit.when)
    tables = [table for table in statements_tables(found) if table.key != "worksheet"]
    return visit.page(
        "tables.html",
        Text("Statements", "財務諸表"),
        plan=found.plan,
        tables=tables,
        worksheets=found.worksheets,
        figure=figure,
        sheet=sheet,
    )


@router.get("/plans/{plan}/contributions")
def contributions(visit: Reader, plan: str) -> Response:
    found = visit.ledger.contributions(plan, **visit.when)
    return visit.page(
        "tables.html", Text("Contributions", "掛金"), plan=found.plan, tables=contribution_tables(found)
    )


@router.get("/plans/{plan}/history")
def history(visit: Reader, plan: str) -> Response:
    found = visit.ledger.history(plan, **visit.when)
    return visit.page(
        "tables.html",
        Text("Years", "年度推移"),
        plan=found.plan,
        tables=history_tables(found),
        pictures=history_charts(found),
    )


@router.get("/plans/{plan}/explain")
def explain(visit: Reader, plan: str, figure: str | None = None) -> Response:
    found = visit.ledger.explain(plan, figure=figure, **visit.when)
    title = (
        Text("Worksheet: {f}", "計算過程: {f}", f=label(figure))
        if figure in TERMS
        else Text("Worksheets", "計算過程")
    )
    events = events_table(Text("The events that this rests on", "根拠となる記録"), found.events)
    return visit.page(
        "tables.html",
        title,
        plan=found.plan,
        tables=[heading(found)],
        worksheets=found.worksheets,
        figure=figure,
        closing=[events, *findings_table(found.findings)],
    )


@router.get("/plans/{plan}/compare")
def compare(visit: Reader, plan: str, seq: int | None = None) -> Response:
    when, title = visit.when, Text("Alternatives and margins", "案の比較・下落余地")
    if seq is not None:
        event = visit.ledger.log(plan, known_at=when["known_at"]).event(seq)
        when = When(fy=None, as_of=str(event.date), known_at=when["known_at"])
        title = Text("{title} ({event})", "{title}（{event}）", title=title, event=event_title(event))
    try:
        found = visit.ledger.compare(plan, seq=seq, **when)
    except NotFound as error:
        if error.code != "nothing_to_compare":
            raise
        message = Text(
            "There is no closing (決算) or recalculation (再計算) to compare at this point. "
            "The form for a recalculation compares its alternatives before it is recorded.",
            "この時点には、比較できる決算・再計算がありません。記録する前の案は、再計算の入力画面で比較できます。",
        )
        raise NotFound(error.code, message) from None
    return visit.page("tables.html", title, plan=found.plan, tables=comparison_tables(found))


@router.get("/articles")
def articles(visit: Reader) -> Response:
    return visit.page("articles.html", Text("The sources", "根拠条文の要旨"), articles=ARTICLES)
