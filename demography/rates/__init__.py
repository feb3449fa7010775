"""Mortality, fertility and migration estimated from defective data (IBGE 2002)."""
