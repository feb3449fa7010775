"""From a file's bytes to validated tables."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
