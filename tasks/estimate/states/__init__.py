"""The states' totals, with the cohort-component projection and its scenarios."""
