"""The steps from the censuses to the districts."""

from povo.schemas.texts import Texts

TEXTS = Texts(__file__)
