"""`povo export`: a published table with names, filtered and summed, in another format."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
