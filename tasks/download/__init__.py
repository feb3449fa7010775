"""Fetch IBGE's files into the data folder."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
