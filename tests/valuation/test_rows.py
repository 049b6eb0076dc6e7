"""No row of a table is lost, and no unit is misread, however the file came to be as it is."""

from pathlib import Path

import pytest

from nenkin.valuation import value
from tests.valuation import plain

HEADINGS = "id,sex,age,status,annual_pension,guarantee_years,備考"


def row(name, remark=""):
    return f"{name},M,65,pensioner,1200000,5,{remark}"


def census(*lines):
    Path("census.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return value("census.csv", plain.basis())


def test_members_above_the_headings_are_refused(refused):
    problems = refused(census, row("A1"), row("A2"), HEADINGS, row("P1"))
    assert [problem.split()[0] for problem in problems] == ["above_headings"] * 2
    assert "row 2" in problems[1]


@pytest.mark.parametrize(
    "title",
    ["受給者一覧", "基準日,2026-03-31,件数,1", "1,2,3,4,5,6,7", ",,,合計,1200000,5", "合計,,65,,1200000,5"],
)
def test_titles_above_the_headings_are_not_members(title):
    assert census(title, HEADINGS, row("P1")).figures["pensioners"] == 1


def test_stray_quotation_marks_cannot_swallow_members(refused):
    (problem,) = refused(census, HEADINGS, row("P1", '"'), row("P2"), row("P3", '"'))
    assert problem.startswith("misplaced_quote") and "G2" in problem


def test_a_remark_may_have_several_lines():
    assert census(HEADINGS, row("P1", '"moved,\nin April"'), row("P2")).figures["pensioners"] == 2


def test_a_yearly_salary_is_not_taken_for_a_monthly_one(valued, refused):
    person = {"id": "A", "sex": "M", "age": 45, "status": "active", "service": 20, "給与（年）": 4_800_000}
    section = plain.DESIGNS["final_salary"] | {"minimum_method": 2, "age_factor": "one"}
    assert "monthly" in refused(valued, [person], section)[0]
