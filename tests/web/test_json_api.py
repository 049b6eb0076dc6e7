import json

import pytest

from tests.support.histories import closing, drawdown, opening
from tests.support.serving import PASSWORD


@pytest.fixture
def program(ledger, serve, connect):
    ledger.users.add("連携", PASSWORD, "administrator", None)
    return connect(serve(ledger), Authorization=f"Bearer {ledger.users.issue_token('連携')}")


def test_it_records_as_the_tokens_user_and_answers_as_the_command_does(program, nenkin):
    events = [opening(), closing(2019, 650)]
    assert program.post("/api/events?dry_run=true", json=events).json()["added"] == 2
    assert program.get("/api/plans").json() == {"plans": []}
    assert [program.post("/api/events", json=events).json()["added"] for _ in range(2)] == [2, 0]
    assert program.get("/api/plans/p?fy=2018").json()["figures"]["surplus"] == 50
    assert program.get("/api/plans/p/events").json()["events"][0]["recorded_by"] == "連携"
    for command, path in (("show", ""), ("history", "/history"), ("explain", "/explain"), ("log", "/events")):
        assert program.get(f"/api/plans/p{path}").json() == json.loads(nenkin(command, "p", "--json").out)


def test_failures_are_json_with_a_code(program):
    refused = program.post("/api/events", json=[opening(), drawdown("2018-08-01", 1)])
    assert (refused.status_code, refused.json()["problems"][0]["field"]) == (422, "amount")
    assert program.post("/api/events", content=b"[{").status_code == 422
    assert program.get("/api/plans/z").json()["error"] == "unknown_plan"
    assert program.get("/api/plans?limit=0").status_code == 400


def test_the_plan_list_pages(program):
    program.post("/api/events", json=[opening(plan=plan) for plan in "abcde"])
    assert [plan["plan"] for plan in program.get("/api/plans?after=b&limit=2").json()["plans"]] == ["c", "d"]


def test_openapi_describes_the_answers(program):
    program.post("/api/events", json=[opening()])
    document = program.get("/api/openapi.json").json()
    assert all(path.startswith("/api/") for path in document["paths"])
    assert document["paths"]["/api/plans"]["get"]["security"] == [{"HTTPBearer": []}]
    assert set(document["components"]["schemas"]["State"]["properties"]) == set(
        program.get("/api/plans/p").json()
    )


@pytest.mark.parametrize("query", ["dry-run=true", "dryrun=1", "dry_run=true&dry_run=false"])
def test_a_misspelt_parameter_records_nothing(program, query):
    answer = program.post(f"/api/events?{query}", json=[opening()])
    assert (answer.status_code, answer.json()["error"]) == (400, "unknown_parameter")
    assert program.get("/api/plans?lang=ja").json() == {"plans": []}


@pytest.mark.parametrize("path", ["p?as-of=2018-04-01", "p/due?fy=2017", "p/diff?from_date=2018-04-01"])
def test_a_point_in_time_is_never_passed_over(program, path):
    program.post("/api/events", json=[opening()])
    assert program.get(f"/api/plans/{path}").json()["error"] == "unknown_parameter"
