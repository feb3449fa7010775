"""The page `/data/`: see the data folder, and change it without a terminal."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
