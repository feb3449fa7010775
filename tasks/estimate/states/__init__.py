"""The states' totals, with the cohort-component projection and its scenarios."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
