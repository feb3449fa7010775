"""Check a run's results, write its folder, and open a stored one."""
