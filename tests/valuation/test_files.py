"""Censuses, tables and bases as offices write them, and the mistakes that are refused."""

import json
from contextlib import suppress
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from nenkin import Refused
from nenkin.files.valuation.basis_fields import StatedBasis, StatedSection
from nenkin.valuation import value
from tests.valuation import plain
from tests.valuation.plain import DESIGNS, STAFF

HEAD = "id,sex,age,status,annual_pension,guarantee_years,start_age\n"
ROWS = "1,M,65,pensioner,1200000,2,\n2,F,62,deferred,600000,3,65\n"
EXPECTED = round(1_200_000 * plain.annuity("male", 65, 0, 2, True, 0.012, 0.84)) + round(
    600_000 * plain.annuity("female", 62, 65, 3, True, 0.012, 0.825)
)
SECTION = DESIGNS["final_salary"] | {"minimum_method": 1, "standard_exit_age": 60}
JAPANESE = (
    "受給権者一覧\n（単位：千円）\n加入者番号\t氏名\t性別\t生年月日\t区分\t年金額\t保証期間\t支給開始年齢\t#部署\n"
    "００１\t髙橋\t男\tS36.4.1\t年金受給者\t1,200\t2年\t－\t総務\n\n"
    "００２\t佐藤\t女性\t昭和38年4月2日\t待期者\t６００\t3\t65歳\t\n合計\t\t\t\t\t1,800\n※ 3月末現在\n"
)


def of(text, encoding="utf-8", section=None, **more):
    Path("census.csv").write_bytes(text.encode(encoding))
    return value("census.csv", plain.basis(section, **more))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEAD + ROWS, "utf-8-sig"),
        ((HEAD + ROWS).replace(",", ";").replace("\n", "\r\n"), "utf-16"),
        (HEAD + ROWS.replace("2,\n", "2\n" + HEAD), "utf-8"),
        (HEAD.replace("annual_pension", "年金額（万円）") + ROWS.replace("0000,", ","), "utf-8"),
        (HEAD + ",,歳,,千円,年,歳\n" + ROWS.replace("000,", ","), "utf-8"),
        (JAPANESE, "cp932"),
    ],
)
def test_a_census_reads_the_same_however_it_is_saved(text, encoding):
    assert of(text, encoding).figures["minimum_funding"] == EXPECTED


def test_rows_that_are_not_members_are_reported():
    (finding,) = of(JAPANESE).findings
    assert str(finding.message).endswith("2 (census.csv, row 7; census.csv, row 8).")


def test_every_sheet_of_a_workbook_is_read_or_reported():
    book = Workbook()
    book.active.append(["番号", "性別", "生年月日", "区分", "年金額", "保証期間"])
    book.active.append([1, 1, date(1961, 1, 15), "受給者", 1_200_000.0, 2])
    for name, state in (("待期者", "visible"), ("去年", "hidden")):
        sheet = book.create_sheet(name)
        sheet.sheet_state = state
        sheet.append(HEAD.strip().split(","))
        sheet.append([2, "F", 62, "deferred", 600_000, 3, 65])
    for cell in (cell for sheet in book for row in sheet for cell in row if type(cell.value) is int):
        cell.number_format = "#,##0"
    book.save("census.xlsx")
    found = value("census.xlsx", plain.basis())
    assert found.figures["minimum_funding"] == EXPECTED
    assert "去年" in str(found.findings[0].message)


@pytest.mark.parametrize(
    ("born", "completed", "nearest"),
    [
        ("1961-04-01", 65, 65),
        ("1961-04-02", 64, 65),
        ("1960-10-02", 65, 65),
        ("1960-10-01", 65, 66),
        ("1960-02-29", 66, 66),
    ],
)
def test_age_at_the_end_of_the_valuation_day(born, completed, nearest):
    text = f"id,sex,birth_date,status,annual_pension\n1,M,{born},pensioner,1\n"
    assert [next(of(text, age_basis=how).members())["age"] for how in ("completed", "nearest")] == [
        completed,
        nearest,
    ]


def test_service_runs_from_the_entry_date_in_whole_months():
    section = {
        "name": "s",
        "benefit_formula": "flat",
        "accrual_rate": 12,
        "minimum_method": 2,
        "age_factor": "one",
    }
    text = "id,sex,age,status,entry_date,past_service\n1,M,40,active,2016-04-01,\n2,M,40,active,2016-04-02,\n3,M,40,active,2025-10-01,2年3か月\n"
    assert [row["minimum_funding"] for row in of(text, section=section).members()] == [120, 119, 33]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (
            "1,M,65,pensioner,5,0,",
            "duplicate_member | census.csv, cell A4, member_id: Member 1 is already in census.csv, row 2.",
        ),
        (",M,65,pensioner,5,0,", "missing_field | census.csv, cell A4"),
        ("3,X,65,pensioner,5,0,", "unknown_choice | census.csv, cell B4"),
        ("3,M,165,pensioner,5,0,", "outside_table | census.csv, cell C4"),
        ("3,M,-1,pensioner,5,0,", "not_a_count | census.csv, cell C4"),
        ("3,M,,pensioner,5,0,", "missing_field | census.csv, cell C4"),
        ("3,M,65,,5,0,", "missing_field | census.csv, cell D4"),
        ("3,M,65,pensioner,,0,", "missing_field | census.csv, cell E4"),
        ("3,M,65,pensioner,-5,0,", "negative_amount | census.csv, cell E4"),
        ("3,M,65,pensioner,1.2E+06,0,", "digits_lost | census.csv, cell E4"),
        ("3,M,65,pensioner,60,000,,", "misplaced_comma | census.csv, row 4"),
        ("3,M,60,pensioner,5,0,65", "contradiction | census.csv, cell G4"),
        ("3,M,60,deferred,5,0,", "missing_field | census.csv, cell G4"),
        ("3,M,60,deferred,5,0,650", "impossible_age | census.csv, cell G4"),
        ("3,M,40,active,,,", "no_design | census.csv, cell D4"),
    ],
)
def test_a_wrong_row_is_refused_with_its_place(refused, row, said):
    (problem,) = refused(of, HEAD + ROWS + row)
    assert problem.startswith(said)


@pytest.mark.parametrize(
    "row", ["A003", "3,,,,,,", "甲-3", "#3,M,65,pensioner,,,", "山田,M,,,,,", "注文課3,M,,,5,,"]
)
def test_a_member_with_little_but_an_id_is_not_taken_for_a_remark(refused, row):
    assert all("4, " in problem for problem in refused(of, HEAD + ROWS + row))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"birth_date": "2026-04-01"}, "impossible_date"),
        ({"birth_date": "1977-02-30"}, "not_a_date"),
        ({"birth_date": "1970-01-01"}, "contradiction"),
        ({"entry_date": "2026-04-01"}, "impossible_date"),
        ({"entry_date": "2020-04-01"}, "contradiction"),
        ({"service": 40}, "impossible_service"),
        ({"past_service": 26}, "impossible_service"),
        ({"salary": 0}, "out_of_range"),
        ({"salary": None}, "missing_field"),
        ({"annual_pension": 5}, "contradiction"),
        ({"section": "other"}, "unknown_section"),
        ({"salery": 5}, "unknown_field"),
    ],
)
def test_an_impossible_active_member_is_refused(valued, refused, change, said):
    assert [problem.split()[0] for problem in refused(valued, [STAFF[2] | change], SECTION)] == [said]


def test_all_mistakes_are_listed_in_one_run_up_to_a_limit(refused):
    problems = refused(
        of, HEAD + "".join(f"{n},?,65,pensioner,5,0,\n" for n in range(1500)) + "7,M,65,pensioner,5,0,\n"
    )
    assert sum("unknown_choice" in problem for problem in problems) == 1000
    assert problems[-2].startswith("duplicate_member") and "500 more" in problems[-1]


def test_a_unit_under_the_table_is_not_ignored(refused):
    assert refused(of, HEAD + ROWS + "（単位：千円）\n")[0].startswith("two_units")


def test_a_blank_guarantee_is_never_silently_zero(refused):
    text = HEAD + "1,M,65,pensioner,5,,\n"
    assert [finding.code for finding in of(text).findings] == ["no_guarantee_assumed"]
    assert "guarantee_years" in refused(of, text, section={"name": "s", "guarantee_years": 15})[0]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("62,0.1,0.1\n64,1,1", "gap_in_table | q.csv, cell A3, age: The table has no row between 62 and 64."),
        ("62,0.1,0.1\n63,,0.1\n64,1,1", "gap_in_table | q.csv, cell B3"),
        ("62,0.1,0.1\n62,0.1,0.1\n63,1,1", "duplicate_row | q.csv, cell A3"),
        ("62,0.1,0.1\n63,1,0.5", "gap_in_table | q.csv, cell C3"),
        ("62,2.5,0.1\n63,1,1", "ambiguous_rate | q.csv, cell B2"),
    ],
)
def test_a_flawed_mortality_table_is_refused(refused, rows, said):
    Path("q.csv").write_text("age,male,female\n" + rows)
    (problem,) = refused(of, HEAD + ROWS)
    assert problem.startswith(said)


def test_a_mortality_table_may_be_in_per_cent_and_end_earlier_for_men():
    Path("q.csv").write_text(
        "架空の表\n年齢,男子（%）,女子\n66,100,0.5\n65,50,8E-05\n67,,1\n", encoding="cp932"
    )
    found = of(HEAD + "1,M,65,pensioner,1000000,0,\n")
    assert found.figures["minimum_funding"] == round(10**6 * (1 + (1 - 0.42) / 1.012))
    assert found.summary().invented_mortality


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"benefit_formula": "リスク分担型"}, "cannot be valued: risk sharing (リスク分担型)"),
        ({"benefit_formula": "lottery"}, "“lottery” cannot be the benefit formula"),
        ({"minimum_method": "これらに準ずる方法"}, "cannot be valued: a combination"),
        ({"credit_rate": 0.05}, "credit_rate (持分付与率) would have no effect"),
        ({"age_factor": "①"}, "it must be one of"),  # ① and 1 are the same once widths are folded
        ({"conversion_factor": 10}, "Give one of"),
        ({"standard_exit_age": None}, "standard_exit_age (標準資格喪失年齢) is required"),
        ({"entry_age": None}, "entry_age (予定新規加入年齢) is required"),
        ({"final_age": 70}, "needs age 68"),
        ({"salary_growth": 0.03}, "endless_entrants"),
        ({"benefit_rates": "absent.csv"}, "unreadable_file"),
    ],
)
def test_a_basis_that_cannot_be_valued_is_refused_by_name(valued, refused, change, said):
    (problem,) = refused(valued, STAFF, SECTION | change, interest_rate=0.02, funding_method="open_group")
    assert said in problem


def test_a_basis_may_be_japanese_yaml_or_two_columns_and_its_tables_lie_beside_it():
    of(HEAD + ROWS)
    Path("office").mkdir()
    Path("q.csv").rename("office/q.csv")
    pairs = [
        ("計算基準日", "令和8年3月31日"),
        ("基準死亡率", "q.csv"),
        ("非継続基準の予定利率", "1.2%"),
        ("年間支給回数", "1回"),
    ]
    files = {
        "b.yaml": "\n".join(f"{name}: {said}" for name, said in pairs),
        "b.csv": "評価の前提\n項目,値\n" + "\n".join(map(",".join, pairs)),
        "b.json": json.dumps(dict(pairs)),
    }
    for name, text in files.items():
        Path("office", name).write_text(text, encoding="cp932")
        assert value("census.csv", f"office/{name}").figures["minimum_funding"] == EXPECTED


def test_benefit_rates_may_be_percentages_but_not_thousands_of_yen(valued, refused):
    section = {
        "name": "s",
        "benefit_formula": "flat",
        "flat_amount": 1000,
        "benefit_rates": "r.csv",
        "minimum_method": 2,
        "age_factor": "one",
    }
    Path("r.csv").write_text("勤続年数,支給率,自己都合(%),Remarks\n0,1,50,new\n1,1,85,\n", encoding="utf-8")
    found = valued([STAFF[2]], section)
    assert (found.figures["minimum_funding"], found.findings[0].code) == (850, "benefit_rates_held")
    for text in ("勤続年数,支給率（千円）\n0,100\n", "（単位：千円）\n勤続年数,支給率\n0,100\n"):
        Path("r.csv").write_text(text, encoding="utf-8")
        assert "flat_amount" in refused(valued, [STAFF[2]], section)[0]


ODD = [
    None,
    0,
    1,
    -1,
    15,
    60,
    99,
    150,
    "0%",
    "-50%",
    "50%",
    "100%",
    "x",
    True,
    [],
    "q.csv",
    "bands",
    "certain",
    10**8,
]


@given(
    st.sampled_from(sorted(DESIGNS)),
    st.sampled_from(plain.METHODS),
    st.dictionaries(st.sampled_from(list(StatedSection.model_fields)), st.sampled_from(ODD), max_size=1),
    st.dictionaries(st.sampled_from(list(StatedBasis.model_fields)), st.sampled_from(ODD), max_size=1),
    st.sampled_from(
        [
            {"minimum_method": 1, "standard_exit_age": 60},
            *({"minimum_method": 2, "age_factor": f} for f in ("例示①", "例示②", "salary_sum", "例示⑥")),
        ]
    ),
)
@pytest.mark.filterwarnings("error")
def test_any_basis_is_valued_or_refused(design, method, in_section, in_basis, protection):
    section = DESIGNS[design] | {"actuarial_assets": 10**7} | protection | in_section
    basis = plain.basis(section, interest_rate=0.02, funding_method=method) | in_basis
    with suppress(Refused):
        found = value(plain.write("census.csv", [*STAFF, *plain.FORMER]), basis)
        assert found.summary(interest_changes=["-1%"], member="A3").figures["members"] == 5
