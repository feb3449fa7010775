"""Fertility from parities alone: the model equations of Frias and Oliveira (1990).

The coefficients, their tables A2 and A3, come from one public transcription and have not been
checked against the paper.
"""

import numpy as np

from povo.demography.rates.records import Schedule, Survey, mid_year

YEARS_BEFORE_THE_CENSUS = 7

# With F and E cumulated fertility at the end and the start of a group, and T at age 50:
# f = (F·(c1 + c2·T) + E·(c3·T + c4)) / (1 + c5·F + c6·E)
RATE_COEFFICIENTS = (
    (0.204207, -0.006589, 0, 0, 0, 0),
    (0.259045, -0.009918, 0.007858, -0.205244, 0, 0),
    (0.207653, -0.000780, 0.000739, -0.196565, 0, 0),
    (0.167995, -0.000333, 0.000340, -0.171871, -0.158297, 0.161950),
    (0.166491, -0.000894, 0.000892, -0.166074, -0.155667, 0.155277),
    (0.182392, -0.002541, 0.002548, -0.182851, -0.259493, 0.260145),
    (0.199712, -0.008107, 0.008128, -0.200213, -1.525749, 1.529572),
)


def frias_oliveira(survey: Survey) -> Schedule:
    """Rates from the parities of women under 35, who forget fewer children than their elders."""
    p1, p2, p3, p4 = survey.born[:4]
    f20 = 1.200118 * p1**0.301590 * p2**1.250309 * p3**-0.800978 * p4**0.220274
    f25 = 0.895876 * p2**0.144403 * p3**1.256802 * p4**-0.356139
    f30 = 1.012988 * p2**-0.018386 * p3**0.494253 * p4**0.517650
    f35 = 0.984019 * p2**0.028261 * p3**-0.428986 * p4**1.410370
    f40 = 0.868603 * p1**-0.025018 * p3**-0.710893 * p4**1.800768
    f45 = 0.998407 * f30**0.140871 * f35**-0.762433 * f40**1.631598
    f50 = 0.994680 * f40**-0.204015 * f45**1.211073
    cumulated = np.array([0, f20, f25, f30, f35, f40, f45, f50])
    start, end = cumulated[:-1], cumulated[1:]
    c1, c2, c3, c4, c5, c6 = np.array(RATE_COEFFICIENTS).T
    rates = (end * (c1 + c2 * f50) + start * (c3 * f50 + c4)) / (1 + c5 * end + c6 * start)
    # At low fertility the equations dip just below zero in the oldest groups.
    return Schedule(mid_year(survey.year) - YEARS_BEFORE_THE_CENSUS, np.maximum(rates, 0))
