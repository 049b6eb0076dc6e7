"""No identifier, no `seq` and no ISO date on a Japanese page or in a Japanese finding.

An identifier may name a key of the user's own file or a command to type. A page sets those in <code>.
"""

import ast
import re
from collections import deque
from html.parser import HTMLParser
from urllib.parse import parse_qsl, urljoin, urlsplit

from ledger.core.glossary import TERMS
from nenkin.cli.demo import demo_ledger
from tests.board.histories import HISTORIES
from tests.support.histories import ROOT
from tests.support.serving import PASSWORD, client

_ONE_WORD = "|".join(name for name in TERMS if name.isalpha() and len(name) > 2)
FOREIGN = re.compile(
    rf"(?<![A-Za-z0-9./_-])(?:[a-z]+(?:_[a-z0-9]+)+|[Ss]eq\d*|None|True|False|{_ONE_WORD})(?![A-Za-z_.-])"
    r"|\d{4}-\d\d-\d\d|FY\d|(?<![\w-])-\d[\d,.]*(?:円|%)"
)
WESTERN_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d年")
COMMAND = re.compile(r"`[^`]*`")
DOWNLOADS = re.compile(
    r"/export/(?!html)|/checkpoint|/template|/pack|/guide|/evidence/\d+$|^/api/|\.(xlsx|csv)$|^/static"
)
FORMS = re.compile(r"^/new$|/record/|/correct$")


class Page(HTMLParser):
    """What is read on it, and where it leads."""

    def __init__(self, html):
        super().__init__()
        self.words, self.links, self.typed, self.unread, self.select = [], [], {}, 0, None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.unread += tag in ("style", "code", "textarea")
        self.words += [
            found[name] for name in ("placeholder", "aria-label", "title", "alt") if found.get(name)
        ]
        self.links += [found["href"]] if tag == "a" and "href" in found else []

        self.select = found.get("name") if tag == "select" else self.select
        if tag == "option" and "selected" in found:
            self.typed[self.select] = found.get("value", "")
        elif tag == "input" and (
            "checked" in found or found.get("type") not in ("radio", "checkbox", "file")
        ):
            # A preview repeats what was typed as it stands, so dates are typed as an office would.
            self.typed[found.get("name")] = re.sub(
                r"^(\d{4})-(\d\d)-(\d\d)$", r"\1/\2/\3", found.get("value") or ""
            )

    def handle_endtag(self, tag):
        self.unread -= tag in ("style", "code", "textarea")

    def handle_data(self, data):
        self.words += [] if self.unread else [data]


def kind_of_page(address):
    """Addresses that differ only in a year, a figure or the reader's choices show the same words."""
    parts = urlsplit(address)
    names = {name for name, _ in parse_qsl(parts.query)} - {
        "as_of",
        "known_at",
        "calendar",
        "amounts",
        "figure",
        "sheet",
    }
    return parts.path, frozenset(names)


def walk(browser, start, within=""):
    waiting, seen = deque([start]), {kind_of_page(start)}
    while waiting:
        response = browser.get(address := waiting.popleft())
        if "html" not in response.headers.get("content-type", ""):
            continue
        assert response.status_code < 500, address
        page = Page(response.text)
        yield address, page.words
        if FORMS.search(urlsplit(address).path) and "csrf" in page.typed:
            # Sent as it stands, a new event is refused and a correction is previewed. Neither records anything.
            answer = browser.post(
                address, data=page.typed | ({"correction_reason": "確認"} if "/correct" in address else {})
            )
            assert answer.status_code < 500, address
            yield f"{address} sent", Page(answer.text).words
        for link in (urljoin(address, link).partition("#")[0] for link in page.links):
            is_wanted = (
                re.match(within, link) and not DOWNLOADS.search(urlsplit(link).path) and "lang=" not in link
            )
            if is_wanted and "calendar=" not in link and kind_of_page(link) not in seen:
                seen.add(kind_of_page(link))
                waiting.append(link)


def faults(pages, *patterns):
    found = {}
    for address, texts in pages:
        for text in (COMMAND.sub("", text) for text in texts):
            for match in (m for pattern in patterns for m in pattern.finditer(text)):
                found.setdefault(match[0], (address, text.strip()[:120]))
    return found


def test_every_japanese_page_is_in_japanese_and_in_the_readers_calendar(serve):
    with demo_ledger() as ledger:
        for name, role in (("経理", "administrator"), ("監査", "auditor")):
            ledger.users.add(name, PASSWORD, role, None)
        ledger.attach("demo", ROOT / "LICENSE", seq=31)
        ledger.record([{"plan": "demo", "type": "sign_off", "date": "2024-10-15", "fiscal_year": 2023, "role": "auditor", "by": "監査法人"}])  # fmt: skip
        base, pages = serve(ledger), []
        # Of the demo's events: the opening, a closing with accounts, a recalculation, a correction and the memoranda.
        some_events = r"/(?!plans/demo/events/(?!(1|10|29|31|32|33)\b))"
        for name, within in (("経理", some_events), ("監査", "/access")):
            with client(base, **{"Accept-Language": "ja"}) as browser:
                browser.follow_redirects = True
                form = browser.get("/sign-in?calendar=era").text
                pages.append(("/sign-in", Page(form).words))
                csrf = re.search('name="csrf" value="([^"]*)', form)[1]
                browser.post("/sign-in", data={"csrf": csrf, "name": name, "password": PASSWORD})
                pages += walk(browser, "/", within)
    visited = {urlsplit(address).path for address, _ in pages}
    assert {"/access", "/rates", "/new", "/plans/demo/summary", "/plans/demo/record/recalculation"} < visited
    assert any("この内容で記録する" in texts for _, texts in pages)
    assert faults(pages, FOREIGN) == {}
    # A reason is its user's words, an example shows what to type, and the digest of the law keeps its own dates.
    own_words = [
        (address, [text for text in texts if not re.search("代議員会で議決|例[:：]", text)])
        for address, texts in pages
        if address != "/articles"
    ]
    assert faults(own_words, WESTERN_YEAR) == {}


def test_so_are_the_pages_and_findings_of_every_kind_of_plan(reader, ledger):
    names = ("unknown", "risk sharing", "late recalculation", "ended", "crowded", "nine months")
    for number, name in enumerate(names):
        ledger.record([event | {"plan": f"制度{number}"} for event in HISTORIES[name]])
    browser, pages = reader(ledger), []
    for number in range(len(names)):
        for page in ("", "/summary", "/notice", "/events", "/export/html"):
            address = f"/plans/制度{number}{page}"
            pages.append((address, Page(browser.get(address).raise_for_status().text).words))
    assert faults(pages, FOREIGN) == {}


def test_no_wording_of_a_finding_or_a_figure_holds_an_identifier():
    """By the source, which has the findings that no history here provokes."""
    texts = [("glossary", [term.ja for term in TERMS.values()])]
    for path in (p for package in ("ledger/plan", "ledger/rules", "ledger/actuarial", "projections", "nenkin/views") for p in (ROOT / package).rglob("*.py")):  # fmt: skip
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_wording = isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("Text", "Notice")
            if is_wording and isinstance(call.args[-1], ast.Constant):
                texts.append(
                    (f"{path.name}:{call.lineno}", [re.sub(r"\{[^}]*\}", "値", call.args[-1].value)])
                )
    assert len(texts) > 800
    assert faults(texts, FOREIGN) == {}


def test_the_check_itself_sees_what_it_is_for():
    for text in ("net_assetsが不明", "seq 3", "2024-03-31 15:00", "reserveは", "不足は -500円"):
        assert faults([("", [text])], FOREIGN), text
    assert not faults([("", ["`nenkin verify` と demo.yaml、SHA-256、△500円"])], FOREIGN)
