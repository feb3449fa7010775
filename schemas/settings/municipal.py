"""The choices of how a state is shared out, which the methods know without the other settings."""

from typing import Literal

Adjustment = Literal["auto", "none", "uniform", "size-class", "calibrated"]
Method = Literal["aibi", "aibi-grouped", "trend", "indicators"]
