"""A public address of settings that are defined in `settings/`."""

from povo.schemas.settings.backtest import BacktestSettings

__all__ = ["BacktestSettings"]
