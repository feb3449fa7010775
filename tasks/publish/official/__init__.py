"""A run beside IBGE's own figures: those figures, the money on each, and the audit of the gaps."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
