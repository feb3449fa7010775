"""A public address of settings that are defined in `settings/`."""

from povo.schemas.settings.study import StudySettings

__all__ = ["StudySettings"]
