"""The states' totals, with the cohort-component projection and its scenarios."""

from povo.schemas.texts import Texts

TEXTS = Texts(__file__)
