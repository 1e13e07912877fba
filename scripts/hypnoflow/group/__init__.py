"""Group statistics on tidy tables: contrasts, regressions and the verdicts on claims."""
