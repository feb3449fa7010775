"""Municipalities by sex and age, one state at a time.

An array's last two axes are sex and single age. The first, where there is one, is the place.
"""

import numpy as np

# In the order in which tables sort them.
SEXES = ("female", "male")
OPEN_AGE = 80
SINGLE_AGES = np.arange(OPEN_AGE + 1)
FIVE_YEAR_GROUPS = SINGLE_AGES[::5]
