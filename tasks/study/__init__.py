"""`povo study`: the request, the place, the projection and the chapter."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
