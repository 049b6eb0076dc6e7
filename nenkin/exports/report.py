"""The printable report: one HTML file that loads nothing."""

from ledger.core.notation import Notation
from ledger.core.text import Language
from nenkin.views.dossier import chapters
from nenkin.views.html import STATIC, environment
from projections.dossier import Dossier


def write_report(dossier: Dossier, language: Language, notation: Notation) -> bytes:
    style = (STATIC / "document.css").read_text(encoding="utf-8")
    template = environment(language, notation=notation).get_template("report.html")
    return template.render(
        state=dossier.state, chapters=chapters(dossier, side_by_side=True), style=style
    ).encode()
