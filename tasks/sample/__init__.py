"""A made-up country of any size, drawn from a seed, and the tables that describe it."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
