"""`report.html`: the run as one page that works offline."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
