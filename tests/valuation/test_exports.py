"""Censuses as personnel and pension systems export them."""

from hashlib import sha256
from pathlib import Path

import pytest

from nenkin.valuation import value
from tests.valuation import plain
from tests.valuation.test_doubtful_input import codes
from tests.valuation.test_files import of

BY_MONTH = {
    "name": "s",
    "benefit_formula": "flat",
    "accrual_rate": 12,
    "minimum_method": 2,
    "age_factor": "one",
}
LIFE = {"name": "s", "pension_form": "life", "guarantee_years": 15, "start_age": 60}


def months(text, **more):
    """The section pays one yen for each month of service."""
    return [row["minimum_funding"] for row in of(text, section=BY_MONTH, **more).members()]


def said(found, code):
    return " ".join(str(finding.message) for finding in found.findings if finding.code == code)


def test_an_unedited_export_is_read_and_its_other_columns_are_listed():
    others = "所属コード,所属名,資格等級,給与区分,雇用区分,郵便番号,基礎年金番号,昇格年月日,役職,社員番号,入社年月日"
    text = f"加入員番号,氏名カナ,性別コード,生年月日,加入年月日,{others}\n"
    rest = "0101,総務部,M1,月給,正社員,100-0001,1234,4200401,課長,77,H010401"
    text += f"000101,ﾐﾎﾝ,01,3450402,H050401,{rest}\n000102,ﾐﾎﾝ,02,S550815,4150401,{rest}\n"
    found = of(text, "cp932", BY_MONTH)
    assert [(row["member_id"], row["age"], row["minimum_funding"]) for row in found.members()] == [
        ("000101", 55, 396),
        ("000102", 45, 276),
    ]
    assert [statement.figures["sex"] for n in "12" for statement in found.member(f"00010{n}")] == [
        "male",
        "female",
    ]
    assert all(heading in said(found, "columns_not_read") for heading in others.split(","))
    assert {finding.severity for finding in found.findings} == {"info"}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("加入者期間（月）", "150"), ("勤続月数", "150"), ("加入者期間(ヶ月)", "150"), ("勤続年数,勤続月数", "12,6"),
        ("加入者期間,加入者期間（月）", "12,150"), ("加入者期間,勤続年数", "12.5,20"), ("入社日,過去勤務期間（月）", "2016-04-01,30"),
    ],
)  # fmt: skip
def test_service_may_be_in_months(headings, cells):
    assert months(f"社員コード,性別,年齢,在籍区分,{headings}\n1,1:男,45,休職,{cells}\n") == [150]


def test_years_and_months_that_disagree_are_refused(refused):
    assert refused(months, "id,sex,age,service,勤続月数\n1,M,45,12,300\n")[0].startswith("contradiction")


@pytest.mark.parametrize(
    "heading", ["保障期間", "支給開始年令", "残存保証期間月", "年金額(改定後)", "guarante_years", "生年月曰"]
)
def test_a_near_miss_of_our_headings_is_not_passed_over(refused, heading):
    ours = {"年齢": 70, "年金額": 100}
    ours.pop({"年金額(改定後)": "年金額", "生年月曰": "年齢"}.get(heading), None)
    text = f"id,sex,status,{','.join(ours)},{heading}\n1,M,受給者,{','.join(map(str, ours.values()))},5\n"
    assert "looks like" in refused(of, text)[0]


def test_a_column_without_a_heading_is_still_refused(refused):
    assert refused(of, "id,sex,age,status,annual_pension,\n1,M,70,pensioner,60,000\n")[0].startswith(
        "unknown_field"
    )


def test_the_basis_maps_columns_and_codes_and_the_file_stays_as_it_is(refused):
    text = "KEY,SEX,年齢,区分,状態CD,通算月,service\n7,0,45,正社員,01,150,x\n"
    columns = {
        "KEY": "加入者番号",
        "区分": "読み込まない",
        "状態CD": "区分",
        "通算月": "加入者期間（月）",
        "service": "skip",
    }
    more = {
        "列の対応": [{"見出し": heading, "項目": name} for heading, name in columns.items()],
        "コードの対応": [
            {"項目": "区分", "コード": 1, "意味": "加入者"},
            {"項目": "sex", "コード": 0, "意味": "女"},
        ],
    }
    found = of(text, section=BY_MONTH, **more)
    assert (found.figures["minimum_funding"], found.member("7")[0].figures["sex"]) == (150, "female")
    assert found.summary().census_sha256 == sha256(text.encode()).hexdigest()
    wrong = {
        "census_columns": [{"見出し": "KEY", "項目": "salery"}],
        "census_codes": [{"項目": "age", "コード": 1, "意味": 2}],
    }
    assert [problem.split()[0] for problem in refused(of, text, **wrong)] == [
        "unknown_field",
        "unknown_choice",
    ]


def test_actives_and_pensioners_may_come_in_files_of_their_own(nenkin, refused):
    files = {
        "加入者.csv": "社員番号,性別,年齢,勤続年数\n1,男,45,10\n",
        "受給者.csv": "受給者番号,性別,年齢,年金額（月額）,残存保証期間（月）\n2,男,70,50000,24\n",
        "待期者.csv": "番号,性別,年齢,年金額\n3,女,50,600000\n",
    }
    for name, text in files.items():
        Path(name).write_text(text, encoding="utf-8")
    basis = plain.basis(BY_MONTH | {"start_age": 60, "guarantee_years": 10})
    (problem,) = refused(value, list(files), basis)
    assert "待期者.csv, row 2" in problem and "census_parts" in problem
    basis["census_parts"] = [{"file": "待期者.csv", "status": "待期者"}]
    found = value(list(files), basis)
    assert [row["minimum_funding"] for row in found.members()] == [
        120,
        round(600_000 * plain.annuity("male", 70, 0, 2, True, 0.012, 0.84)),
        round(600_000 * plain.annuity("female", 50, 60, 10, True, 0.012, 0.825)),
    ]
    assert "survivor" in said(found, "status_assumed")
    digests = sorted(sha256(text.encode()).hexdigest() + "\n" for text in files.values())
    assert (
        value(list(files)[::-1], basis).summary().census_sha256
        == sha256("".join(digests).encode()).hexdigest()
    )
    assert refused(value, ["加入者.csv"] * 2, basis)[0].startswith("duplicate_member")


def test_dates_of_leaving_without_a_status_draw_a_warning():
    assert "leavers_in_census" in codes(
        of("id,sex,age,service,退社年月日\n1,M,45,10,2025-12-31\n", section=BY_MONTH)
    )


def pensioner(age, headings, cells, section=LIFE):
    return of(
        f"id,sex,age,status,annual_pension,{headings}\nP,M,{age},受給者,1000000,{cells}\n", section=section
    )


def worth(age, left):
    return round(10**6 * plain.annuity("male", age, 0, left, True, 0.012, 0.84))


def test_a_guarantee_that_cannot_be_left_keeps_its_meaning_and_draws_a_warning():
    for section in (LIFE, None):
        found = pensioner(80, "保証期間", 15, section)
        assert found.figures["minimum_funding"] == worth(80, 15) and "guarantee_in_doubt" in codes(found)
    assert "guarantee_in_doubt" in codes(pensioner(61, "保証期間", 15))
    assert not codes(pensioner(61, "保証期間", 14)) | codes(pensioner(80, "残存保証期間", 15))
    assert pensioner(70, "保証期間,残存保証期間", "15,5").figures["minimum_funding"] == worth(70, 5)
    same = "id,sex,age,status,annual_pension,保証期間\n" + "".join(
        f"{x},M,{x},受給者,1,10\n" for x in (61, 65, 68)
    )
    assert "guarantee_in_doubt" in codes(of(same))


@pytest.mark.parametrize(
    "start", ["2016/4", "2016-04", "201604", "H28.4", "H2804", "平成28年4月", "2016-04-15", "4280401"]
)
def test_the_years_left_follow_from_the_month_of_the_first_pension(start):
    for found in (
        pensioner(70, "支給開始年月", start),
        pensioner(70, "保証期間,支給開始年月", f"15,{start}", None),
    ):
        assert (found.figures["minimum_funding"], found.findings) == (worth(70, 5), ())


@pytest.mark.parametrize(("end", "left"), [("2031/3", 5), ("R13.3.31", 5), ("202603", 0), ("H30.1", 0)])
def test_the_years_left_follow_from_the_last_month_of_the_guarantee(end, left):
    found = pensioner(70, "保証期間,保証期間終了年月,支給開始年月,支給開始年度", f"15,{end},2020/4,2020")
    assert (found.figures["minimum_funding"], codes(found)) == (worth(70, left), {"columns_not_read"})


def test_rows_of_a_status_that_the_basis_skips_are_left_out_and_the_rest_keep_their_cells(refused):
    text = "id,sex,age,status,加入月数\n7,,,退職,\n7,M,45,在籍,150\n8,F,3,09,\n9,F,30,在籍,20\n"
    skips = {
        "census_codes": [{"項目": "区分", "コード": code, "意味": "読み込まない"} for code in ("退職", 9)]
    }
    assert months(text, **skips) == [150, 20]
    assert said(of(text, section=BY_MONTH, **skips), "rows_skipped").endswith(": 2.")
    assert "C5" in refused(months, text.replace("F,30", "F,9"), **skips)[0]
    assert "census_codes" in refused(months, text)[0]
    assert refused(months, text.replace("在籍", "退職"), **skips)[0].startswith("no_rows")


@pytest.mark.parametrize(("salary", "warned"), [(400, True), (400_000, False), (4_800_000, True)])
def test_a_salary_that_cannot_be_monthly_yen_draws_a_warning(salary, warned):
    found = of(f"id,sex,age,service,salary\n1,M,45,3,{salary}\n", section=BY_MONTH)
    assert ("salary_in_doubt" in codes(found)) == warned


def test_a_guarantee_that_is_over_leaves_the_life_annuity(refused):
    assert pensioner(80, "保証期間,支給開始年月", "15,2006/4").figures["minimum_funding"] == worth(80, 0)
    assert "guarantee_in_doubt" in codes(pensioner(70, "保証期間,支給開始年月", "5,2016/4"))
    for start, code in (("42804", "not_a_date"), ("2016.1", "not_a_date"), ("2027/4", "contradiction")):
        assert refused(pensioner, 70, "支給開始年月", start)[0].startswith(code)


def test_a_deferred_members_start_age_follows_from_the_month():
    text = "id,sex,birth_date,status,annual_pension,支給開始年月\nD,M,1975-12-10,待期者,1000000,2041/1\n"
    assert of(text, section=LIFE).figures["minimum_funding"] == round(
        10**6 * plain.annuity("male", 50, 65, 15, True, 0.012, 0.84)
    )
