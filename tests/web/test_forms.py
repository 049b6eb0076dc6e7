"""The forms hold every field, and give back what was recorded."""

import re
from html import unescape

import pytest

from ledger.events.fiscal import STATED_TYPES
from nenkin.cli.demo import demo_ledger
from nenkin.web.forms.form import Form
from nenkin.web.forms.typed import as_stated, as_typed
from tests.support.histories import opening


@pytest.mark.parametrize("type", STATED_TYPES)
def test_each_field_of_an_event_has_an_input(type):
    names = {item.name.partition(".")[0] for item in Form(type, {}).inputs()}
    assert set(STATED_TYPES[type].model_fields) - names <= {
        "type",
        "plan",
        "corrects",
        "correction_reason",
        "voids",
        "reported",
        "exceptions",
    }


def test_a_correction_form_left_alone_states_the_same_event(ledger):
    with demo_ledger() as demo:
        events = [event.event for event in demo.log("demo").events][:30]
    events += [opening(unit="千円", net_assets="400.001", interest_rate="1.25%", note="二\n行")]
    typed = []
    for event in events:
        form = Form(event["type"], as_typed(event) if event["plan"] == "demo" else {}, asks_plan=True)
        inputs = as_stated({item.name: item.value for item in form.inputs() if item.value})
        typed.append(inputs | {"plan": event["plan"], "type": event["type"]} if inputs else event)
    ledger.record(typed)
    assert [event.event for event in ledger.log("demo").events] == events[:30]
    assert (
        as_typed(ledger.log("p").events[0].event).items()
        >= {"net_assets": "400.001", "interest_rate": "1.25%"}.items()
    )


@pytest.mark.parametrize("language", ["ja", "en"])
def test_every_link_of_the_demo_leads_to_a_page(serve, connect, language):
    with demo_ledger() as ledger:
        browser = connect(serve(ledger, token="t"), **{"Accept-Language": language})
        browser.get("/?token=t")
        starts = ["/", "/plans/demo", "/plans/demo/events", "/plans/demo?as_of=FY2019&known_at=30"]
        links = {
            unescape(link)
            for start in starts
            for link in re.findall(r'href="(/[^"#]*)', browser.get(start).text)
        }
        assert len(links) > 100
        assert [link for link in sorted(links) if browser.get(link).status_code != 200] == []
