"""The sex axis of every array: men, then women."""

import numpy as np

SEXES = ("male", "female")
MALE, FEMALE = 0, 1
# Which entry of the axis is men, for `life_table`.
IS_MALE = np.array([True, False])
