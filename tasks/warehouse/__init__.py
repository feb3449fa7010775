"""Store the data folder's files in DuckDB, check them, and select an edition."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
