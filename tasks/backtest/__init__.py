"""Estimate a census from what was known before it, and score every method against it."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
