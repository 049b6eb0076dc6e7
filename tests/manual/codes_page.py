"""`python -m tests.manual.codes_page` writes docs/codes.md from the registry."""

from ledger.core.codes import registry
from tests.support.histories import ROOT

PAGE = ROOT / "docs/codes.md"
INTRODUCTION = """# Codes

Each finding, duty, refusal and error has a `code` that [stays](api.md#what-stays). Its message names the place and
the figures. This page is made from the registry by `python -m tests.manual.codes_page`.
"""
SORTS = {
    "finding": "## Findings\n\nThey deserve attention, and stop nothing.",
    "duty": "## Duties\n\nWhat `due` lists.",
    "statutory": "## Refused by a statutory limit\n\nEach yields to a stated [exception](events.md#exceptions).",
    "impossible": "## Refused as impossible\n\nNo exception frees these.",
    "input": "## Refused as unreadable",
    "damage": "## Found by `verify`",
    "error": "## Other errors",
}


def page():
    parts = [INTRODUCTION]
    for sort, heading in SORTS.items():
        rows = (
            f"| `{code}` | {row.meaning} |\n" for code, row in sorted(registry().items()) if row.sort == sort
        )
        parts.append(f"{heading}\n\n| Code | Meaning |\n|---|---|\n{''.join(rows)}")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
