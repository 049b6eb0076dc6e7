"""JSON, JSON Lines and YAML."""

import json
from pathlib import Path

import pytest

from nenkin import Refused
from tests.support.histories import appropriation, closing, drawdown, figures, opening, refusal

EVENTS = [opening(name="髙①㈱基金"), closing(2019, 700), appropriation(2019)]
JAPANESE = """\
- &start
  制度: p
  種別: 開始残高
  日付: 平成30年3月31日
  名称: 髙①㈱基金
  基準: 新基準
  純資産額: ４００円
  数理債務: 500
  特別掛金収入現価: 100
  財政悪化リスク相当額: 300
- {制度: p, 種別: 決算, 日付: H31.3.31, 純資産額: 700, 数理債務: 400, 特別掛金収入現価: 100, 備考: ~}
- {制度: ｐ, 種別: 剰余金処分, 日付: 2019/7/20}
"""
FORMS = {
    "a.json": json.dumps(EVENTS, indent=2, ensure_ascii=False),
    "a.jsonl": "\n\n".join(json.dumps(event) for event in EVENTS),
    "a.yaml": JAPANESE,
}


def problems(ledger, name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(Refused) as caught:
        ledger.record(name)
    assert not Path("nenkin.db").exists()
    return str(caught.value)


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16", "utf-16-be"])
def test_every_form_states_the_same_events(ledger, name, encoding):
    ledger.record(EVENTS)
    Path(name).write_bytes(FORMS[name].replace("\n", "\r\n").encode(encoding))
    receipt = ledger.record(name)
    assert (receipt.added, receipt.repeated) == (0, 3)


def test_yaml_does_not_retype_values(ledger):
    Path("a.yaml").write_text(
        "{plan: no, type: opening, date: 2018-03-31, name: 010, standard: old, net_assets: 010}"
    )
    ledger.record("a.yaml")
    assert (ledger.show("no").name, ledger.show("no").figures["net_assets"]) == ("010", 10)


def test_a_large_json_number_keeps_every_yen(ledger):
    Path("a.json").write_text(json.dumps([opening(unit="億円")]).replace("400", "9007199.25474099"))
    ledger.record("a.json")
    assert figures(ledger, "net_assets") == (900_719_925_474_099,)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"net_asets": 1}, "Did you mean net_assets (純資産額)?"),
        ({"純資産学": 1}, "Did you mean net_assets"),
        ({"reserve": 1}, "put it under `reported`"),
        ({"reported": {"reserv": 1}}, "Did you mean reserve"),
        ({"net_assets": 400.5}, "fraction of a yen"),
        ({"net_assets": -1}, "cannot be negative"),
        ({"net_assets": [1]}, "one value is expected"),
        ({"interest_rate": 2.5}, "For a percentage, write 2.5%"),
        ({"純資産額": 400}, "given twice"),
        ({"type": "openin"}, "opening (開始残高)"),
        ({"type": None}, "type (種別) is required"),
        ({"standard": None}, "standard (基準) is required"),
        ({"unit": "ドル"}, "千円"),
        ({"date": "2018-04-01"}, "last day of a fiscal year"),
        ({"name": "a\x1b[2J"}, "control character"),
        ({"plan": "a/b"}, "without slashes"),
        ({"reported": 5}, "Names and values"),
    ],
)
def test_a_bad_field_is_named_with_its_cause(ledger, change, words):
    said = problems(ledger, "a.json", "[\n" + json.dumps(opening() | change) + "]")
    assert words in said
    assert "a.json, line 2" in said


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.json", '[{"plan": "p", "type": "void", "plan": "q"}]', "plan (制度) is given twice"),
        ("a.yaml", "- plan: p\n  type: void\n  plan: q\n", "line 3, plan: plan (制度) is given twice"),
        ("a.json", '[\n{"plan": "p",}]', "line 2: This is not valid JSON"),
        ("a.json", json.dumps([opening()])[:-1], "not valid JSON"),
        ("a.json", json.dumps([opening()]) + "]", "not valid JSON"),
        ("a.yaml", "- a: [\n", "not valid YAML"),
        ("a.yaml", "- *nothing\n", "refers to nothing"),
        ("a.yaml", "# only a comment\n", "holds no event"),
        ("a.json", "[]", "holds no event"),
        ("a.json", "[1]", "Names and values"),
        ("a.json", "[" * 100_000, "nested"),
        ("a.json", "[" + "9" * 5000 + "]", "nested"),
        ("a.yaml", "- " + "[" * 100_000, "nest"),
        (
            "a.yaml",
            "- a0: &a0 [x, x]\n" + "".join(f"  a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)),
            "10,000",
        ),
        ("a.json", b"\x81\x20\xff\xfe\x81", "Save the file again as UTF-8"),
        ("a.pdf", "%PDF", "type is not known"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_file(ledger, name, content, words):
    assert words in problems(ledger, name, content)


def test_one_run_lists_every_problem_but_not_their_consequences(ledger):
    events = [
        opening(),
        drawdown("2018-10-01", 5),
        closing(2019, "7,00", special=-1),
        appropriation(2019),
        opening(standard="old") | {"plan": "q"},
    ]
    assert [(str(p.place), p.code) for p in refusal(ledger, *events).problems] == [
        ("event 3", "misplaced_comma"),
        ("event 3", "negative_amount"),
        ("event 2", "drawdown_exceeds_reserve"),
        ("event 5", "no_risk_under_this_standard"),
    ]


@pytest.mark.parametrize("line", ["\ttype: closing", "\u3000type: closing", "  type：closing"])
def test_yaml_typed_with_a_japanese_keyboard_names_the_cause(ledger, line):
    Path("a.yaml").write_text(f"- plan: p\n{line}\n  date: 2019-03-31\n", encoding="utf-8")
    with pytest.raises(Refused, match="Indent with plain spaces"):
        ledger.record("a.yaml")


@pytest.mark.parametrize(
    ("written", "values"),
    [
        ("100,200", None),
        ("-100,200,50", None),
        ("100, 200", [100, 200]),
        ("100,200;", [100_200]),
        ("100,200円", [100_200]),
        ("100,000", [100_000]),
        ("1,200; 3,400", [1200, 3400]),
    ],
)
@pytest.mark.parametrize("unit", ["", "（円）"])
def test_commas_in_a_list_are_never_guessed(ledger, written, values, unit):
    table = f'制度,種別,日付,名称,基準,過去の収益差{unit}\np,開始残高,2018-03-31,n,旧基準,"{written}"\n'
    Path("a.csv").write_text(table, encoding="utf-8")
    if values is None:
        with pytest.raises(Refused, match="separate values or digits"):
            ledger.record("a.csv")
    else:
        ledger.record("a.csv")
        assert ledger.log("p").events[0].event["prior_return_differences"] == values
