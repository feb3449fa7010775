"""A public address of settings that are defined in `settings/`."""

from povo.schemas.settings.rates import RatesSettings

__all__ = ["RatesSettings"]
