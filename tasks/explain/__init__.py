"""`povo explain`: how one published figure came about."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
