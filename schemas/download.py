"""A public address of settings that are defined in `settings/`."""

from povo.schemas.settings.download import DownloadSettings

__all__ = ["DownloadSettings"]
