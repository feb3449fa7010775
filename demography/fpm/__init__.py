"""The Fundo de Participação dos Municípios (FPM): its brackets, and what they pay."""

from povo.demography.fpm.brackets import coefficient, is_capital

__all__ = ["coefficient", "is_capital"]
