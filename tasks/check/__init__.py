"""What `povo check` shows of a file, alone and beside a data folder."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
