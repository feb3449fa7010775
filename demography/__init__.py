"""The methods, as pure functions on Polars frames and NumPy arrays."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
