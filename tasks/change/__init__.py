"""The `boundary-change` flow: try a change on the data folder, and then file it."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
