"""What every table, setting and message looks like."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
