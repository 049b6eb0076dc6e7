# Two invented funds merge, lose an employer, and are wound up. Amounts are in thousands of yen (千円).
#
#   nenkin record examples/merger.yaml
#   nenkin show kita                 the fund that went into the other
#   nenkin show minami --fy 2022     the first closing after the merger
#   nenkin due minami                what is left to pay

# 北例示企業年金基金 is the smaller. Its last full year ends with a surplus of 30,000.
- plan: kita
  type: opening
  date: 2021-03-31
  name: 北例示企業年金基金
  plan_form: fund
  standard: new
  unit: 千円
  net_assets: 2000000
  actuarial_liability: 1650000
  deterioration_risk: 300000
  separate_reserve: 50000
  minimum_funding: 1900000
  interest_rate: 2%
  members: 600
  base_date: 2020-03-31
- {plan: kita, type: closing, date: 2022-03-31, unit: 千円, net_assets: 2080000, actuarial_liability: 1700000, minimum_funding: 1950000, members: 590}
- {plan: kita, type: appropriation, date: 2022-07-15}

# 南例示企業年金基金 is still paying off a past service liability, by a rate on payroll.
- plan: minami
  type: opening
  date: 2021-03-31
  name: 南例示企業年金基金
  plan_form: fund
  standard: new
  unit: 千円
  net_assets: 5000000
  actuarial_liability: 5400000
  special_contribution_pv: 600000
  deterioration_risk: 700000
  minimum_funding: 4900000
  interest_rate: 2%
  payments_per_year: 12
  members: 1500
  base_date: 2020-03-31
- {plan: minami, type: closing, date: 2022-03-31, unit: 千円, net_assets: 5150000, actuarial_liability: 5500000, special_contribution_pv: 540000, minimum_funding: 5050000, members: 1480}

# The merger is one event in each plan. The 別途積立金 goes along because both halves say so.
# A merger outward is the last event of its plan.
- {plan: kita, type: plan_transfer, date: 2022-10-01, direction: out, kind: merger, counterpart: minami, unit: 千円, net_assets: 2100000, separate_reserve: 80000, reason: 南例示企業年金基金との合併}
- {plan: minami, type: plan_transfer, date: 2022-10-01, direction: in, kind: merger, counterpart: kita, unit: 千円, amount: 2100000, separate_reserve: 80000, reason: 北例示企業年金基金との合併}

# A merger always takes a recalculation (規則50条1号). Its base date is the last year-end, with both funds' figures.
- plan: minami
  type: recalculation
  date: 2022-10-01
  base_date: 2022-03-31
  trigger: merger
  unit: 千円
  net_assets: 7230000
  actuarial_liability: 7690000
  deterioration_risk: 1000000
  minimum_funding: 7000000
  members: 2070
  retained_reserve: 80000
  special_contribution_pv: 540000

# The closing's 受換金 has to cover the transfer.
- plan: minami
  type: closing
  date: 2023-03-31
  unit: 千円
  net_assets: 7350000
  actuarial_liability: 7750000
  special_contribution_pv: 480000
  minimum_funding: 7300000
  members: 2050
  accounts: {contributions: 420000, investment_income: 110000, transfers_in: 2100000, benefits_paid: 430000}

# An employer with 8% of the payroll leaves. The 規約 takes the greater of its part of the 特別掛金収入現価
# (8% of 480,000) and its part of the shortfall against the 最低積立基準額 (none): 38,400.
- {plan: minami, type: employer_exit, date: 2023-09-30, employer: 例示運輸, method: 4, exit_share: 8%, reason: 任意脱退}
- {plan: minami, type: lump_sum_payment, date: 2023-10-31, settles: 2023-09-30, unit: 千円, amount: 38400}

- {plan: minami, type: closing, date: 2024-03-31, unit: 千円, net_assets: 7100000, actuarial_liability: 7400000, special_contribution_pv: 385000, minimum_funding: 7050000, members: 1860}
- {plan: minami, type: report_filing, date: 2024-07-25, fiscal_year: 2023}

# The fund dissolves in mid-year, 150,000 short of its 最低積立基準額. The employers make that up (法87条).
- {plan: minami, type: termination, date: 2024-12-31, unit: 千円, net_assets: 6900000, minimum_funding: 7050000, reason: 代議員会の議決による解散}
