"""`povo explain`: how one published figure came about."""

from povo.schemas.texts import Texts

TEXTS = Texts(__file__)
