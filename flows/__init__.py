"""Prefect flows, their deployments, and the `povo` command."""

from povo.schemas.text.texts import Texts

TEXTS = Texts(__file__)
