# An invented plan. Its mortality table is invented too: it is not the 基準死亡率.
date: 2026-03-31
mortality: invented-mortality.csv
invented_mortality: true
payments_per_year: 6
net_assets: 260,000,000

discontinuance_rate: 1.2%
improvements:
  - {date: 2024-04-01, amount: 5000000, discontinuance_rate: 0.9%}

interest_rate: 2.0%
funding_method: entry_age
male_multiple: 0.9
female_multiple: 0.9

sections:
  - name: 第1年金
    benefit_formula: final_salary
    benefit_rates: benefit-rates.csv
    lump_sum_service: 3
    pension_service: 20
    pension_form: life
    guarantee_years: 15
    start_age: 60
    conversion_rate: 2.5%
    deferral_rate: 2.5%
    lump_sum_share: 40%
    final_age: 60
    entry_age: 22
    withdrawal_rates: assumptions.csv
    salary_scale: assumptions.csv
    minimum_method: 1号方法
    standard_exit_age: 60
    compare_lump_sum: true

  - name: 第2年金
    benefit_formula: cash_balance
    credit_rate: 2%
    revaluation_rate: 1.5%
    lump_sum_service: 3
    pension_service: 15
    pension_form: certain
    guarantee_years: 10
    start_age: 60
    conversion_rate: 1.5%
    final_age: 60
    entry_age: 22
    withdrawal_rates: assumptions.csv
    salary_scale: assumptions.csv
    minimum_method: 2号方法
    age_factor: revaluation
