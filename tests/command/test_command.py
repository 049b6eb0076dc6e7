"""The command, as a user and as a script see it."""

import json
import unicodedata
from pathlib import Path

import pytest

from tests.support.histories import appropriation, closing, correcting, opening


@pytest.fixture
def recorded(nenkin):
    Path("a.json").write_text(
        json.dumps([opening(name="[bold]例示[/bold]"), closing(2019, 700), appropriation(2019)])
    )
    Path("b.json").write_text(json.dumps([correcting(2, closing(2019, 750))]))
    assert [nenkin("record", name).status for name in ("a.json", "b.json")] == [0, 0]


def test_show_as_json(nenkin, recorded):
    answer = json.loads(nenkin("show", "p", "--fy", "平成30年度", "--known-at", "3", "--json").out)
    assert (answer["plan"], answer["as_of"], answer["seq"], len(answer["head_hash"])) == (
        "p",
        "2019-03-31",
        3,
        64,
    )
    assert (answer["figures"]["reserve"], answer["figures"]["benefit_pv"]) == (600, None)
    assert answer["balance_sheet"]["credits"]["surplus"] == 100


@pytest.mark.parametrize(
    ("command", "english", "japanese"),
    [
        ("show p", "reserve (責任準備金)", "貸借対照表"),
        ("explain p --fy 2018", "= ⑥+⑦-④-⑤-⑧ [規則53条1項]", "根拠となる記録"),
        ("explain p --seq 3", "規則112条1項", "剰余金処分"),
        ("history p", "Assets and reserve", "積立状況"),
        ("log p", "corrected by #4", "#4で訂正済み"),
        ("log p --seq 4", "転記誤り", "訂正理由"),
        ("plans", "[bold]例示[/bold]", "制度一覧"),
        ("diff p --from-known-at 3", "Closed years that were restated", "この間に追加された記録"),
        ("verify", "Verified. Plans: 1. Events: 4.", "改ざんは見つかりません"),
        ("rebuild", "Plans rebuilt: 1.", "作り直しました"),
        ("migrate", "up to date", "最新の形式"),
        ("record a.json --dry-run", "Already recorded: 3", "試算です"),
    ],
)
def test_each_command_in_both_languages_and_as_json(nenkin, recorded, command, english, japanese):
    assert english in nenkin(*command.split()).out
    assert japanese in nenkin(*command.split(), "--lang", "ja").out
    assert isinstance(json.loads(nenkin(*command.split(), "--json").out), dict)


def test_the_locale_picks_the_language_and_the_flag_overrides(nenkin, monkeypatch):
    monkeypatch.delenv("NENKIN_LANG")
    monkeypatch.setenv("LANGUAGE", "ja_JP.UTF-8")
    assert "帳簿がありません" in nenkin("plans").err
    assert "記録せずに" in nenkin("record", "--help").out
    assert "no ledger" in nenkin("--lang=en", "plans").err


def test_help_gives_a_flag_no_value_and_speaks_of_itself_in_japanese(nenkin):
    for command in ((), ("record",), ("user", "add")):
        said = nenkin(*command, "--help", "--lang", "ja").out
        assert "<bool>" not in said
        assert "この説明を表示します" in said


def test_figures_line_up_beside_full_width_text(nenkin, recorded):
    lines = (
        nenkin("show", "p", "--fy", "2018", "--lang", "ja")
        .out.split("責任準備金と剰余・不足（円）\n")[1]
        .split("\n\n")[0]
        .splitlines()
    )
    widths = {sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in line.rstrip()) for line in lines[2:]}
    assert len(lines) > 8
    assert len(widths) == 1


def test_a_narrow_terminal_never_cuts_a_figure(nenkin, monkeypatch):
    Path("a.json").write_text(json.dumps([opening(net_assets=123_456_789_012_345)]))
    nenkin("record", "a.json")
    monkeypatch.setenv("COLUMNS", "30")
    for command in ("show", "history", "explain"):
        out = nenkin(command, "p").out
        assert "123,456,789,012,345" in out
        assert "2018-03-31" in out.split("Head hash")[1]
        assert "…" not in out


@pytest.mark.parametrize(
    ("command", "status"),
    [("show q", 1), ("show p --fy 1999", 1), ("record none.json", 1), ("record .", 1), ("explain p --seq 2", 1),
     ("verify q", 1), ("verify --checkpoint a.json", 1), ("log p --seq 9", 1), ("plans --db .", 1),
     ("record a.json --db no/such/folder.db", 1), ("checkpoint --out no/such/file", 1), ("show", 2), ("shew p", 2),
     ("show p --fy 2018 --as-of 2019-03-31", 2), ("show p --as-of soon", 2), ("show p --known-at 25:61", 2),
     ("diff p", 2), ("plans --lang fr", 2)],
)  # fmt: skip
def test_exit_statuses(nenkin, recorded, command, status):
    outcome = nenkin(*command.split())
    assert (outcome.status, bool(outcome.err)) == (status, True)


def test_a_refusal_as_json(nenkin, recorded):
    Path("c.json").write_text(json.dumps([closing(2020, -1)]))
    [problem] = json.loads(nenkin("record", "c.json", "--json").out)["problems"]
    assert (problem["code"], problem["field"], problem["place"]) == (
        "negative_amount",
        "net_assets",
        "c.json, line 1",
    )


def test_a_checkpoint_file_round_trip(nenkin, recorded):
    assert nenkin("checkpoint", "--out", "kept.json").status == 0
    assert nenkin("checkpoint", "--out", "kept.json").status == 1
    assert "match the checkpoint: 1" in nenkin("verify", "--checkpoint", "kept.json").out
    Path("kept.json").write_text(Path("kept.json").read_text().replace('"seq": 4', '"seq": 5'))
    outcome = nenkin("verify", "--checkpoint", "kept.json")
    assert (outcome.status, "the history was cut" in outcome.out) == (1, True)


def test_the_flag_wins_over_the_environment(nenkin, recorded, monkeypatch):
    monkeypatch.setenv("NENKIN_DB", "elsewhere.db")
    assert (nenkin("plans").status, nenkin("plans", "--db", "nenkin.db").status) == (1, 0)


def test_the_demo_leaves_the_users_ledger_alone(nenkin, monkeypatch, tmp_path):
    monkeypatch.setenv("NENKIN_DB", "mine.db")
    outcome = nenkin("demo")
    assert (outcome.status, "The correction moved FY2023 by 54,000,000 yen" in outcome.out) == (0, True)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("content", [b"", '{"format":"nenkin-audit"}'.encode("utf-16")])
def test_a_damaged_audit_file_is_named_as_one(nenkin, content):
    Path("p.audit.jsonl").write_bytes(content)
    outcome = nenkin("verify", "p.audit.jsonl")
    assert (outcome.status, "not an audit file" in outcome.err) == (1, True)
