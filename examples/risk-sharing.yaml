# An invented plan converts to a リスク分担型企業年金. Its contribution is then fixed, and its benefits follow its funds.
# Amounts are in thousands of yen (千円).
#
#   nenkin record examples/risk-sharing.yaml
#   nenkin history bunpai               the 調整率 of each year
#   nenkin explain bunpai --fy 2022     how a cut is spread over three years
#   nenkin compare bunpai --fy 2024     how far the assets can fall before benefits are cut

- plan: bunpai
  type: opening
  date: 2019-03-31
  name: 例示電機企業年金
  plan_form: contract
  standard: new
  unit: 千円
  net_assets: 3000000
  actuarial_liability: 2900000
  deterioration_risk: 500000
  minimum_funding: 2800000
  interest_rate: 2%
  payments_per_year: 12
  members: 900
  payroll: 4000000
  base_date: 2017-03-31
- {plan: bunpai, type: closing, date: 2020-03-31, unit: 千円, net_assets: 3050000, actuarial_liability: 3000000, minimum_funding: 2900000, members: 900, payroll: 4000000}

# The 規約 says that a new 調整率 is reached in three equal steps.
- {plan: bunpai, type: terms_change, date: 2020-10-01, plan_kind: risk_sharing, phasing_years: 3, reason: リスク分担型企業年金への移行}

# The contribution is what an ordinary plan's would be (規則46条の3第1項): here a 標準掛金 and a リスク対応掛金.
# The 調整率 starts at 1.
- plan: bunpai
  type: recalculation
  date: 2020-10-01
  base_date: 2020-03-31
  trigger: benefit_change
  unit: 千円
  unadjusted_benefit_pv: 5000000
  normal_contribution_pv: 2000000
  deterioration_risk: 600000
  risk_funding: 300000
  normal_contribution: {rate: 4.5%, start: 2020-10-01}
  risk_contribution: {method: level, years: 10, start: 2020-10-01}

# While the funds for benefits (給付財源) lie between the unadjusted benefits and those plus the risk, the rate is 1.
- {plan: bunpai, type: closing, date: 2021-03-31, unit: 千円, net_assets: 3300000, risk_sharing_contribution_pv: 2280000, unadjusted_benefit_pv: 5100000, members: 905, payroll: 4020000}
- {plan: bunpai, type: closing, date: 2022-03-31, unit: 千円, net_assets: 3250000, risk_sharing_contribution_pv: 2250000, unadjusted_benefit_pv: 5200000, members: 910, payroll: 4050000}

# A bad year: funds of 5,040,000 against benefits of 5,300,000. The next two years' benefits are cut only in part,
# so the ledger needs their present values to find the rate that balances.
- plan: bunpai
  type: closing
  date: 2023-03-31
  unit: 千円
  net_assets: 2820000
  risk_sharing_contribution_pv: 2220000
  unadjusted_benefit_pv: 5300000
  yearly_benefit_pvs: [210000, 204000]
  members: 900
  payroll: 4040000

# The funds recover, and the rate returns to 1 in steps.
- plan: bunpai
  type: closing
  date: 2024-03-31
  unit: 千円
  net_assets: 3500000
  risk_sharing_contribution_pv: 2190000
  unadjusted_benefit_pv: 5350000
  yearly_benefit_pvs: [214000, 208000]
  members: 895
  payroll: 4060000

# Funds of 6,150,000 are above the benefits plus the risk, 6,000,000, so the rate heads above 1.
- plan: bunpai
  type: closing
  date: 2025-03-31
  unit: 千円
  net_assets: 3990000
  risk_sharing_contribution_pv: 2160000
  unadjusted_benefit_pv: 5400000
  yearly_benefit_pvs: [218000, 212000]
  members: 890
  payroll: 4080000

# The periodic recalculation sets the risk anew and leaves the contribution alone.
- plan: bunpai
  type: recalculation
  date: 2025-10-01
  base_date: 2025-03-31
  unit: 千円
  risk_sharing_contribution_pv: 2160000
  unadjusted_benefit_pv: 5420000
  deterioration_risk: 650000
  yearly_benefit_pvs: [218000, 212000]
