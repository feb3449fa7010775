"""From a file's bytes to validated tables."""

from povo.schemas.texts import Texts

TEXTS = Texts(__file__)
