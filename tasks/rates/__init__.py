"""The steps of `povo rates`: from counts and registered events to a projection's tables."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
