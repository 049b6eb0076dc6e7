# An invented fund. Every name and figure is made up.
# Twelve years in yen: the old standard, the move to the new one, surpluses, deficits and a drawdown.
- {plan: demo, type: opening, date: 2014-03-31, name: 見本企業年金基金（架空）, standard: old, net_assets: 8421305118, actuarial_liability: 9102448000, special_contribution_pv: 1093260000, separate_reserve: 412117118, interest_rate: 2.5%}
- {plan: demo, type: closing, date: 2015-03-31, net_assets: 9187640552, actuarial_liability: 9251730000, special_contribution_pv: 995102000}
- {plan: demo, type: appropriation, date: 2015-07-17}
