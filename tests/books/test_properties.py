"""Seeded random histories, with corrections, voids and backdating, against the plain model."""

import random

import pytest

from nenkin import Refused
from tests.support.model import Impossible, next_event, replay


@pytest.mark.parametrize("seed", range(4))
def test_long_histories(stored, seed):
    chance, recorded, answers = random.Random(seed), [], {}
    for _ in range(70):
        event = next_event(chance, recorded)
        try:
            states = replay([*recorded, event])
        except Impossible:
            with pytest.raises(Refused):
                stored.record([event])
            continue
        stored.record([event])
        recorded.append(event)

        day = chance.choice(states)[0]
        for as_of, model in ((None, states[-1][1]), (day, [m for d, m in states if d <= day][-1])):
            state = stored.show("p", as_of=as_of)
            assert {name: state.figures[name] for name in model.figures()} == model.figures()
            sheet = state.balance_sheet
            assert sum(sheet.debits.values()) == sum(sheet.credits.values()) == sheet.total
            assert sum(move.amount for move in state.reserve_movements) == model.separate
            answers[as_of, len(recorded)] = state

    assert len(recorded) > 30
    for (as_of, seq), state in answers.items():
        assert stored.show("p", as_of=as_of, known_at=seq) == state
    live = stored.plans()
    assert stored.verify().ok
    stored.rebuild()
    assert stored.plans() == live
