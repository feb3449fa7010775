"""The steps from the censuses to the districts."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
