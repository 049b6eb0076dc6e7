"""A valuation, its assets, its risk amount and its accounts."""
