"""Which run is each edition's published figure, and the page that lists the results."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
