"""The year list, the reader's choices, the timeline, the guide and the demo."""

import html
import re
import shlex
from urllib.parse import unquote

import pytest
from rich.cells import cell_len

from nenkin.cli.demo import demo_ledger
from tests.board.histories import FAILED, HISTORIES, RECALCULATED, closing
from tests.support.histories import ROOT


def links(response):
    found = re.findall(r'<a[^>]* href="([^"]*)"[^>]*>([^<]*)<', response.text)
    return {words: html.unescape(address) for address, words in reversed(found)}


def test_a_choice_is_one_click_and_lasts_but_a_worksheet_keeps_every_yen(ledger, reader):
    ledger.record(RECALCULATED)
    browser = reader(ledger)
    page = browser.get("/plans/p/statements?as_of=2022年度&known_at=2")
    for choice in ("和暦", "百万円"):
        page = browser.get("/plans/p/statements" + links(page)[choice])
    assert (page.url.params["as_of"], page.url.params["known_at"]) == ("2022年度", "2")
    assert "令和4年度（百万円）" in page.text
    overview = browser.get("/plans/p")
    assert "令和4年度の主な数値（百万円）" in overview.text
    assert "9,180,000,000" in browser.get(links(overview)["9,180"]).text.split('id="chosen"')[1]
    assert "8,500,000,000" in browser.get("/plans/p/events/2").text
    assert "令和5年3月31日" in browser.get("/plans/p/export/html").text
    assert "9180000000" in browser.get("/plans/p/export/csv").text
    assert "（円）" in browser.get("/plans/p?amounts=yen&calendar=nonsense").text


def test_a_year_is_picked_from_a_list_even_where_two_share_a_name(ledger, reader):
    opening, first = HISTORIES["nine months"]
    first_year = [
        opening | {"date": "2021-12-31", "next_year_end": "2022-06-30"},
        first | {"date": "2022-06-30"},
    ]
    ledger.record(
        [
            *first_year,
            {"plan": "p", "type": "appropriation", "date": "2022-09-01"},
            closing("2023-06-30", net_assets=8777),
        ]
    )
    browser = reader(ledger)
    offered = links(browser.get("/plans/p"))
    for words, assets in (
        ("2021年度", 9300),
        ("2022年度（2022年6月30日まで）", 8500),
        ("2022年度（2023年6月30日まで）", 8777),
    ):
        page = browser.get("/plans/p" + offered[words]).text
        assert re.search(r">純資産額<.*?>([0-9,]+)</a>", page, re.DOTALL)[1] == f"{assets:,},000,000"


def test_the_summary_comes_first_and_opens_ready_to_print(ledger, reader):
    ledger.record(FAILED)
    browser = reader(ledger)
    footer = browser.get("/plans/p/history?as_of=2021年度").text.split("<footer>")[1]
    page = browser.get(html.unescape(re.search('href="([^"]+)', footer)[1]))
    assert "2021年度末 開始残高の概要" in page.text and "<style" not in page.text
    saved = browser.get(links(page)["ファイルに保存"])
    assert saved.headers["content-disposition"].endswith("p-2022-03-31-seq2.summary.html")
    assert saved.content == ledger.export("p", "summary", fy=2021)


def test_a_page_takes_a_year_as_the_api_does_and_its_links_keep_it(ledger, reader):
    ledger.record(FAILED)
    browser = reader(ledger)
    for year in ("2021", "R3", "2022-03-31"):
        overview = browser.get("/plans/p", params={"fy": year})
        assert "2021年度末 開始残高の概要" in browser.get(links(overview)["理事会向けの概要"]).text
    assert "2022年度の主な数値" in browser.get("/plans/p" + links(overview)["最新"]).text
    assert browser.get("/plans/p/summary?fy=1999").status_code == 404


def test_the_timeline_shows_amounts_and_filters(reader):
    with demo_ledger() as ledger:
        browser = reader(ledger)

        def listed(**query):
            return [
                int(seq)
                for seq in re.findall(
                    r'class="what"[^>]*>#(\d+)', browser.get("/plans/demo/events", params=query).text
                )
            ]

        assert len(listed()) == 31
        assert listed(standing="amended") == [31, 25]
        assert listed(type="closing", standing="backdated") == [31]
        assert listed(words="ＤＥＭＯ-correction") == listed(words="転記誤り") == [31]
        assert listed(words="転記誤り", known_at=30) == listed(type="no such") == []
        # The two versions of examples/demo*.yaml, and the drawdown.
        page = browser.get("/plans/demo/events").text
        assert all(f"<b>{yen}</b>" in page for yen in ("12,328,640,552", "12,382,640,552", "100,000,000"))


def test_the_guide_is_served_whole_to_anyone_and_nothing_else_is(ledger, serve, connect):
    stranger = connect(serve(ledger, token="t"), **{"Accept-Language": "ja"})
    assert links(stranger.get("/"))["使い方"] == "/guide"
    guide = stranger.get("/guide").text.split("<main")[1]
    addresses = set(re.findall(r'(?:href|src)="([^"]+)"', guide))
    assert any(address.endswith(".png") for address in addresses)
    for address in addresses:
        path, _, anchor = address.partition("#")
        target = stranger.get(path or "/guide")
        assert target.status_code == 200, address
        assert not anchor or f'id="{unquote(anchor)}"' in target.text, address
    for name in ("..%2Fpyproject.toml", "..%2FREADME.md", "missing.md"):
        assert stranger.get(f"/guide/{name}").status_code == 404


@pytest.mark.parametrize("language", ["ja", "en"])
def test_the_demo_fits_one_screen_and_its_next_steps_run(nenkin, monkeypatch, tmp_path, language):
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr("sys.argv", [".venv/bin/nenkin"])
    lines = nenkin("demo", "--lang", language).out.splitlines()
    assert len(lines) <= 23 and max(map(cell_len, lines)) <= 80
    # 9,205,252,353 ÷ 10,290,564,000.
    assert any("2019" in line and "0.89 ×" in line for line in lines)
    monkeypatch.chdir(tmp_path)
    steps = [
        shlex.split(line.replace("examples/", f"{ROOT}/examples/"))[1:] for line in lines if "--db" in line
    ]
    assert [nenkin(*step).status for step in steps] == [0, 0, 0]
    assert len(list(tmp_path.glob("*.summary.html"))) == 1
