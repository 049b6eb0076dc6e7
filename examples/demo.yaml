# An invented fund over twelve years, in yen. Every name and figure is made up.

# The books begin on the old standard, after the 剰余金処分 of FY2013.
- plan: demo
  type: opening
  date: 2014-03-31
  name: 見本企業年金基金（架空）
  standard: old
  net_assets: 8421305118
  actuarial_liability: 9102448000
  separate_reserve: 383273242
  interest_rate: 2.5%
  members: 1284
  payroll: 6124800000
  minimum_funding: 8190350000
  base_date: 2013-03-31
  base_members: 1296
  prior_discontinuance_ratios: [0.93, 0.99, 1.02]
  payments_per_year: 12
  allowance_method: reserve
  allowance_reserve_rate: 10%
  shortfall_timing: year_after_next
  normal_contribution: {rate: 4.6%, start: 2014-04-01}
  special_contribution: {method: level, start: 2014-04-01, years: 10, amount: 120000000}

- plan: demo
  type: closing
  date: 2015-03-31
  net_assets: 9187339563
  actuarial_liability: 9251970000
  minimum_funding: 8520154000
  members: 1279
  payroll: 6140479000
- {plan: demo, type: appropriation, date: 2015-07-20}

# A deficit, met from the 別途積立金.
- plan: demo
  type: closing
  date: 2016-03-31
  net_assets: 8902682554
  actuarial_liability: 9388049000
  minimum_funding: 8890074000
  members: 1271
  payroll: 6141472000
- {plan: demo, type: appropriation, date: 2016-07-22}

- plan: demo
  type: closing
  date: 2017-03-31
  net_assets: 9215098702
  actuarial_liability: 9510374000
  minimum_funding: 9180596000
  members: 1263
  payroll: 6141969000
- {plan: demo, type: appropriation, date: 2017-07-14}

- plan: demo
  type: closing
  date: 2018-03-31
  net_assets: 9641953893
  actuarial_liability: 9624519000
  minimum_funding: 9455219000
  members: 1250
  payroll: 6117500000
  reported: {reserve: 8954627019, surplus: 210396464}
- {plan: demo, type: appropriation, date: 2018-07-14}

# The move to the new standard, at a lower 予定利率. The 別途積立金 is kept.
- plan: demo
  type: recalculation
  date: 2018-12-14
  base_date: 2018-03-31
  interest_rate: 2%
  benefit_pv: 13162874000
  normal_contribution_pv: 2861530000
  retained_reserve: 687326874
  asset_mix:
    domestic_bonds: 3663942000
    domestic_equities: 1157034000
    foreign_bonds: 1157034000
    foreign_equities: 1157034000
    general_account: 1735551000
    short_term: 289261893
    other: 482097000
  normal_contribution: {actuarial_rate: 0.049213, start: 2019-04-01}
  special_contribution: {method: level, years: 10, start: 2019-04-01}
  risk_funding: 300000000
  risk_contribution: {method: level, years: 15, start: 2019-04-01}

- plan: demo
  type: closing
  date: 2019-03-31
  net_assets: 9802090122
  actuarial_liability: 10391444000
  minimum_funding: 9790428000
  members: 1244
  payroll: 6126700000
- {plan: demo, type: appropriation, date: 2019-07-15}

# Markets fall: the plan fails the discontinuance test.
- plan: demo
  type: closing
  date: 2020-03-31
  net_assets: 9205252353
  actuarial_liability: 10470092000
  minimum_funding: 10290564000
  members: 1230
  payroll: 6095880000
  next_benefits: 452000000
  next_yield: 2%
- {plan: demo, type: appropriation, date: 2020-07-20}
- plan: demo
  type: contribution_change
  date: 2021-02-12
  shortfall_contribution: 120000000
  reason: 2019年度の積立不足に対する特例掛金（代議員会で議決）

# It recovers.
- plan: demo
  type: closing
  date: 2021-03-31
  net_assets: 10935061981
  actuarial_liability: 10538846000
  minimum_funding: 10480579000
  members: 1218
  payroll: 6074166000
- {plan: demo, type: appropriation, date: 2021-07-15}

- plan: demo
  type: closing
  date: 2022-03-31
  net_assets: 11194993473
  actuarial_liability: 10597228000
  minimum_funding: 10590645000
  members: 1201
  payroll: 6026618000
- {plan: demo, type: appropriation, date: 2022-07-24}
- plan: demo
  type: terms_change
  date: 2022-10-01
  allowance_reserve_rate: 15%
  reason: 政策的資産構成割合の見直しに合わせた変更

- plan: demo
  type: closing
  date: 2023-03-31
  net_assets: 10568611316
  actuarial_liability: 10640970000
  minimum_funding: 10440063000
  members: 1187
  payroll: 5993163000
- {plan: demo, type: appropriation, date: 2023-07-23}

# A drawdown, and the five-yearly recalculation that it belongs to.
- plan: demo
  type: reserve_drawdown
  date: 2023-12-15
  amount: 100000000
  reason: 特別掛金の引下げ
- plan: demo
  type: recalculation
  date: 2023-12-15
  base_date: 2023-03-31
  floor_rate: 0%
  benefit_pv: 13396102000
  normal_contribution_pv: 2731488000
  retained_reserve: 61447754
  asset_mix:
    domestic_bonds: 4438816000
    domestic_equities: 845488000
    foreign_bonds: 1056861000
    foreign_equities: 951175000
    general_account: 2113722000
    short_term: 317061316
    other: 845488000
  special_contribution: {method: level, years: 5, start: 2024-04-01}

# The net assets are mistyped, as the reported surplus shows. demo-correction.yaml mends them.
- plan: demo
  type: closing
  date: 2024-03-31
  net_assets: 12328640552
  actuarial_liability: 10719406000
  minimum_funding: 10300050000
  members: 1179
  payroll: 5989320000
  reported: {reserve: 11989187926, surplus: 332004872}
- {plan: demo, type: appropriation, date: 2024-07-17}

- plan: demo
  type: closing
  date: 2025-03-31
  net_assets: 12157048845
  actuarial_liability: 10752570000
  minimum_funding: 10080879000
  members: 1166
  payroll: 5959426000
  accounts:
    current_assets: 36677217
    fixed_assets: 12211140962
    current_liabilities: 12756432
    benefits_payable: 78012902
    contribution_income: 356453617
    benefits_paid: 497759983
    transfers_out: 8003753
    management_fees: 42557178
    administration_fees: 17787800
    investment_loss: 15936610
- {plan: demo, type: appropriation, date: 2025-07-16}

- plan: demo
  type: closing
  date: 2026-03-31
  net_assets: 12711303677
  actuarial_liability: 10779429000
  minimum_funding: 9840147000
  members: 1158
  payroll: 5954436000
  accounts:
    current_assets: 36335003
    fixed_assets: 12765609485
    current_liabilities: 12053851
    benefits_payable: 78586960
    contribution_income: 355860980
    benefits_paid: 487492186
    transfers_out: 13041810
    management_fees: 43606693
    administration_fees: 18167188
    investment_income: 760701729
- {plan: demo, type: appropriation, date: 2026-07-22}
