"""A second valuation for the tests: one person at a time, cash flow by cash flow, without NumPy.

It shares no code with the product. People are rows of a census and sections are parts of a basis, as dicts.
"""

import csv
from math import exp, floor
from pathlib import Path

LAST_AGE = 100
Q = {
    sex: {age: round(1 - exp(-a - b * 1.11**age), 6) for age in range(15, LAST_AGE)} | {LAST_AGE: 1}
    for sex, a, b in (("male", 0.002, 0.00002), ("female", 0.001, 0.00001))
}
WITHDRAWAL = {age: round(0.01 + 0.002 * (64 - age), 4) for age in range(15, 65)}
INDEX = {age: round(1 + 0.04 * (age - 15) - 0.0003 * (age - 15) ** 2, 4) for age in range(15, 71)}
FULL = {n: round(0.6 * n + 0.015 * n * n, 3) for n in range(56)}
VOLUNTARY = {n: round(FULL[n] * min(0.4 + n / 50, 1), 3) for n in FULL}
DEATH = {n: round(FULL[n] * 1.2 + 1, 3) for n in FULL}
COMPANY = {n: round(FULL[n] * 1.1, 3) for n in FULL}
POINTS = {age: 1 + 0.1 * min(age - 15, 30) for age in range(15, 71)}
EARLY = {age: 1.3 if age >= 50 else 1 for age in range(15, 71)}  # 早期退職の割増し
YOUNG = {age: min(0.5 + age / 100, 1) for age in range(15, 71)}
KEPT = {n: min(0.5 + n / 40, 1) for n in FULL}


def write(name, rows):
    rows = list(rows)
    with Path(name).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return name


def write_tables():
    write("q.csv", ({"age": x, "male": Q["male"][x], "female": Q["female"][x]} for x in Q["male"]))
    write(
        "ages.csv",
        ({"age": x, "withdrawal_rate": WITHDRAWAL.get(x), "salary_index": INDEX[x]} for x in INDEX),
    )
    write(
        "rates.csv", ({"service": n, "benefit_rate": FULL[n], "voluntary_rate": VOLUNTARY[n]} for n in FULL)
    )
    causes = {"定年支給率": FULL, "会社都合支給率": COMPANY, "死亡支給率": DEATH, "自己都合支給率": VOLUNTARY}
    write("causes.csv", ({"勤続年数": n} | {name: rates[n] for name, rates in causes.items()} for n in FULL))
    write("by-age.csv", ({"年齢": x, "会社都合": EARLY[x], "自己都合": YOUNG[x]} for x in EARLY))
    write("points.csv", ({"age": x, "points_index": POINTS[x]} for x in POINTS))
    write("kept.csv", ({"service": n, "benefit_rate": 1, "voluntary_rate": KEPT[n]} for n in FULL))


_SHARED = {
    "name": "main",
    "lump_sum_service": 3,
    "pension_service": 15,
    "start_age": 62,
    "conversion_rate": 0.025,
    "deferral_rate": 0.02,
    "lump_sum_share": 0.3,
    "final_age": 60,
    "entry_age": 25,
    "withdrawal_rates": "ages.csv",
    "salary_scale": "ages.csv",
    "salary_growth": 0.005,
    "male_share": 0.6,
    "rate_rounding": "none",
    "pension_form": "life",
    "guarantee_years": 10,
}
DESIGNS = {
    "final_salary": _SHARED | {"benefit_formula": "final_salary", "benefit_rates": "rates.csv"},
    "points": _SHARED | {"benefit_formula": "points", "benefit_rates": "kept.csv", "point_value": 10_000},
    "cash_balance": _SHARED
    | {
        "benefit_formula": "cash_balance",
        "credit_rate": 0.05,
        "revaluation_rate": 0.015,
        "pension_form": "certain",
    },
    "flat": _SHARED | {"benefit_formula": "flat", "benefit_rates": "rates.csv", "flat_amount": 200_000},
}
_RIGHTS = [
    {"service": 10, "age": 50},
    {"service": 5, "exit_cause": "company"},
    {"service": 12, "exit_cause": "retirement"},
]
_OPTIONS = [
    {"pension_form": "certain", "guarantee_years": 5, "option_share": 0.25},
    {"pension_form": "life", "guarantee_years": 20, "option_share": 0.15, "conversion_factor": 17},
]
_BY_CAUSE = {"benefit_rates": "causes.csv", "company_share": 0.2}
VARIANTS = {
    "rights": DESIGNS["final_salary"] | {"pension_service": 25, "pension_rights": _RIGHTS, "company_share": 0.2},
    "causes": DESIGNS["final_salary"] | _BY_CAUSE | {"age_rates": "by-age.csv"},
    "shares": DESIGNS["flat"] | _BY_CAUSE | {"voluntary_lump_sum_share": 0.9, "company_lump_sum_share": 0.6, "retirement_lump_sum_share": 0},
    "options": DESIGNS["final_salary"] | {"pension_options": _OPTIONS},
    "capped_salary": DESIGNS["final_salary"] | {"salary_cap": 420_000},
    "capped_account": DESIGNS["cash_balance"] | {"salary_cap": 420_000},
    "own_points": DESIGNS["points"] | {"points_scale": "points.csv", "revaluation_rate": 0.01, "contribution_base": "points"},
    "career_average": DESIGNS["final_salary"] | {"benefit_formula": "career_average", "salary_cap": 450_000},
    "retiring": DESIGNS["final_salary"] | {"final_age": 65, "retirement_age": 60, "retirement_timing": "year_end"},
}  # fmt: skip
METHODS = [
    "entry_age",
    "projected_unit",
    "open_group",
    "aggregate",
    "unit_credit",
    "individual_level",
    "attained_age",
    "deemed_entry_age",
]


def active(name, sex, age, service, salary, past_service=0):
    return {
        "id": name,
        "sex": sex,
        "age": age,
        "status": "active",
        "service": service,
        "past_service": past_service,
        "salary": salary,
        "points": round(service * salary / 15_000, 2),
        "yearly_points": salary / 10_000,
        "account_balance": round(service * salary * 0.55),
        "average_salary": round(salary * 0.8),
    }


def former(name, sex, age, status, pension, guarantee, **more):
    return {
        "id": name,
        "sex": sex,
        "age": age,
        "status": status,
        "annual_pension": pension,
        "guarantee_years": guarantee,
    } | more


STAFF = [
    active("A1", "male", 24, 1.5, 230_000),
    active("A2", "female", 37, 12.25, 340_000, past_service=2),
    active("A3", "male", 48, 25, 470_000, past_service=4.5),
    active("A4", "female", 59, 14, 410_000),
    active("A5", "male", 63, 30, 380_000),
]
FORMER = [
    former("P1", "male", 70, "pensioner", 1_200_000, 2),
    former("P2", "female", 66, "disabled", 500_000, 3),
    former("D1", "female", 50, "deferred", 600_000, 10, start_age=62),
]


def basis(section=None, **more):
    return (
        {"date": "2026-03-31", "mortality": "q.csv", "payments_per_year": 1, "discontinuance_rate": 0.012}
        | ({"sections": [section]} if section else {})
        | more
    )


def q(sex, age, multiple):
    return 1 if age >= LAST_AGE else Q[sex][age] * multiple


def annuity(sex, age, start, guarantee, life, rate, multiple, per_year=1, arrears=False, increase=0):
    """Payment by payment, with deaths spread evenly over each year of age."""
    wait, value, alive = max(start - age, 0), 0, [1]
    for x in range(age, LAST_AGE + 1):
        alive.append(alive[-1] * (1 - q(sex, x, multiple)))
    alive += [0] * 250
    for n in range(round((LAST_AGE + 2 + guarantee) * per_year)):
        time = wait + (n + arrears) / per_year
        year = floor(time)
        surviving = alive[year] + (time - year) * (alive[year + 1] - alive[year])
        paid = 1 if n < round(guarantee * per_year) else surviving * life
        value += paid * (1 + increase) ** (time - wait) / per_year / (1 + rate) ** time
    return value


def is_life(section, person=None):
    return (person or {}).get("pension_form", section["pension_form"]) == "life"


def former_value(section, person, rate, multiples):
    multiple = multiples.get(person["status"], multiples[person["sex"]])
    terms = person.get("start_age", 0), person["guarantee_years"], is_life(section, person)
    return person["annual_pension"] * annuity(person["sex"], person["age"], *terms, rate, multiple)


def benefit_rate(section, service, cause):
    """`cause` may be just whether the member leaves voluntarily."""
    cause = {True: "voluntary", False: "retirement"}.get(cause, cause)
    table = {
        "rates.csv": VOLUNTARY if cause == "voluntary" else FULL,
        "kept.csv": KEPT if cause == "voluntary" else None,
        "causes.csv": {"voluntary": VOLUNTARY, "retirement": FULL, "company": COMPANY, "death": DEATH}[cause],
    }.get(section.get("benefit_rates"))
    whole = floor(service)
    return table[whole] + (service - whole) * (table[whole + 1] - table[whole]) if table else 1


def age_rate(section, age, cause):
    table = {"company": EARLY, "voluntary": YOUNG}.get(cause)
    return table[age] if table and "age_rates" in section else 1


def capped(section, person):
    return min(person["salary"], section.get("salary_cap", person["salary"]))


def base_of(section, person):
    return {
        "final_salary": capped(section, person),
        "career_average": person["average_salary"],
        "points": person["points"] * section.get("point_value", 0),
        "cash_balance": person["account_balance"],
        "flat": section.get("flat_amount"),
    }[section["benefit_formula"]]


def conversion(section):
    return section.get("conversion_factor") or sum(
        (1 + section["conversion_rate"]) ** -n for n in range(section["guarantee_years"])
    )


def pension_for(section, lump_sum, age):
    return (
        lump_sum * (1 + section["deferral_rate"]) ** max(section["start_age"] - age, 0) / conversion(section)
    )


def this_year(person):
    """How much of the coming year is served. A test works out `years_left` from the calendar, by hand."""
    return min(person.get("years_left", 1), 1)


def at_year_end(section, person):
    """A year older, with the year's credits, and not yet with a raise."""
    part, salary = this_year(person), capped(section, person)
    growth = (1 + section.get("revaluation_rate", 0)) ** part
    return person | {
        "age": person["age"] + 1,
        "service": person["service"] + part,
        "points": person["points"] * growth + person["yearly_points"] * part,
        "account_balance": person["account_balance"] * growth
        + 12 * salary * section.get("credit_rate", 0) * part,
        "average_salary": (person["average_salary"] * person["service"] + salary * part)
        / (person["service"] + part),
        **({"years_left": person["years_left"] - 1} if "years_left" in person else {}),
    }


def rise(section, age):
    """Of the salary and of the yearly points, on reaching this age."""
    salary = INDEX[age] / INDEX[age - 1] * (1 + section["salary_growth"])
    return salary, POINTS[age] / POINTS[age - 1] if "points_scale" in section else salary


def raised(person, by):
    return person | {"salary": person["salary"] * by[0], "yearly_points": person["yearly_points"] * by[1]}


def next_year(section, person):
    return raised(at_year_end(section, person), rise(section, person["age"] + 1))


def exits(section, person, multiple):
    """This year's probabilities of dying, leaving and retiring."""
    dying = q(person["sex"], person["age"], multiple) * this_year(person)
    retires = section.get("retirement_age") if "retirement_timing" in section else None
    limit = (
        retires if retires and (person["age"] < retires or "years_left" in person) else section["final_age"]
    )
    if person["years_left"] <= 1 if "years_left" in person else person["age"] + 1 >= limit:
        return {"death": dying, "retirement": 1 - dying}
    leaving, company = (
        WITHDRAWAL[person["age"]] * (person["age"] + 1 < limit),
        section.get("company_share", 0),
    )
    if person["age"] + 1 >= section.get("retirement_age", 999):
        return {"death": dying, "retirement": leaving}
    return {"death": dying, "voluntary": leaving * (1 - company), "company": leaving * company}


def yearly_base(section, person):
    if section.get("contribution_base") == "points":
        return person["yearly_points"] * section["point_value"]
    return 12 if section["benefit_formula"] in ("points", "flat") else 12 * capped(section, person)


def monthly(rate, part=1):
    """A month that is begun and not finished is paid for by its share of that month's interest."""
    months, rest = divmod(round(12 * part, 9), 1)
    last = (1 - (1 + rate) ** (-rest / 12)) / (1 - (1 + rate) ** (-1 / 12)) if rest else 0
    return (
        sum((1 + rate) ** (-month / 12) for month in range(int(months))) + last * (1 + rate) ** (-months / 12)
    ) / 12


def has_pension(section, service, age, cause):
    rights = [{"service": section.get("pension_service", 999)}, *section.get("pension_rights", ())]
    return cause != "death" and any(
        service >= right["service"] - 1e-9
        and age >= right.get("age", 0)
        and right.get("exit_cause", cause) == cause
        for right in rights
    )


def pension_cost(section, sex, age, rate, multiple):
    """Of one yen of lump sum, over the forms that members choose."""
    others = [section | option for option in section.get("pension_options", ())]
    own = section | {"option_share": 1 - sum(option["option_share"] for option in others)}
    return sum(
        form["option_share"]
        * pension_for(form, 1, age)
        * annuity(sex, age, section["start_age"], form["guarantee_years"], is_life(form), rate, multiple)
        for form in (own, *others)
    )


def cash_flows(section, person, rate, multiples):
    """For each future year: the state at its end, the value today of one yen for each cause of exit, and
    the value today of that year's contribution base."""
    years, staying = [], 1
    while staying > 1e-12:
        time, end, worth, part = len(years), at_year_end(section, person), {}, this_year(person)
        causes = exits(section, person, multiples["active"])
        age = end["age"]
        if "years_left" in person:
            limit = section.get("retirement_age", section["final_age"])
            age = limit if person["years_left"] <= 1 else min(age, limit)
        for cause, probability in causes.items():
            cost = float(end["service"] >= section["lump_sum_service"]) * age_rate(section, age, cause)
            if has_pension(section, end["service"], age, cause):
                share = section.get(f"{cause}_lump_sum_share", section["lump_sum_share"])
                cost *= share + (1 - share) * pension_cost(
                    section, person["sex"], age, rate, multiples[person["sex"]]
                )
            worth[cause] = staying * probability * cost / (1 + rate) ** (time + part)
        years.append(
            (end, worth, staying * yearly_base(section, person) * monthly(rate, part) / (1 + rate) ** time)
        )
        staying *= 1 - sum(causes.values())
        person = next_year(section, person)
    return years


def cost(section, state, worth):
    return sum(
        base_of(section, state) * benefit_rate(section, state["service"], cause) * w
        for cause, w in worth.items()
    )


def present_values(section, person, rate, multiples):
    years = cash_flows(section, person, rate, multiples)

    def standing(state, wait):
        growth = (1 + section.get("revaluation_rate", 0)) ** wait
        return state | {name: state[name] * growth for name in ("account_balance", "points")}

    later = [years[0][0], *(standing(next_year(section, person), n) for n in range(1, len(years)))]
    earned = sum(cost(section, standing(person, n + 1), worth) for n, (_, worth, _) in enumerate(years))
    return {
        "benefit": sum(cost(section, end, worth) for end, worth, _ in years),
        "base": sum(base for _, _, base in years),
        "per_year_of_service": sum(cost(section, end, worth) / end["service"] for end, worth, _ in years),
        "earned": earned,
        "earning": sum(cost(section, state, year[1]) for state, year in zip(later, years, strict=True))
        - earned,
    }


def years_ago(section, person, years):
    """Back to the start of all service, and forward again on the assumptions."""
    whole, part = divmod(person["service"], 1)
    start = person
    for _ in range(int(whole)):
        start = raised(start, [1 / by for by in rise(section, start["age"])]) | {"age": start["age"] - 1}
    before = raised(start, [1 / by for by in rise(section, start["age"])])
    start |= {
        "service": part,
        "points": before["yearly_points"] * part,
        "account_balance": 12 * capped(section, before) * section.get("credit_rate", 0) * part,
        "average_salary": capped(section, before),
    }
    for _ in range(int(whole) - years):
        start = next_year(section, start)
    return start
