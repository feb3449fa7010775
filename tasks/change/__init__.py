"""Changes to the data folder, by `boundary-change` or an upload: tried first, and then filed."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
