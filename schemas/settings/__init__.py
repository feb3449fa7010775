"""What a user can set: each flow's settings, and the scenario, study and sidecar files."""

from povo.schemas.settings.run import RunSettings

__all__ = ["RunSettings"]
