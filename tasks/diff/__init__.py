"""`povo diff`: what changed between two published runs."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
