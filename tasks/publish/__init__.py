"""Check a run's results, write its folder, and open a stored one."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
