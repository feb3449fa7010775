"""A public address of settings that are defined in `settings/`."""

from povo.schemas.settings.operator import ChangeSettings, DiffSettings, ExplainSettings

__all__ = ["ChangeSettings", "DiffSettings", "ExplainSettings"]
