"""What every step uses, and that knows no step."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
