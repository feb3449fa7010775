"""Municipalities by sex and age, one state at a time.

An array's last two axes are sex and single age, and its last age is an open group. The first
axis, where there is one, is the place.
"""

import numpy as np

# The cohorts are followed to this age. `oldest` can divide the open group further.
OPEN_AGE = 80
GROUP_WIDTH = 5
FIVE_YEAR_GROUPS = np.arange(0, OPEN_AGE + 1, GROUP_WIDTH)
# Added where a count of nobody would be divided by, or would have no logarithm.
NOBODY = 1e-9
