"""Compare each input figure with what is known of its place, before anything is estimated."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
