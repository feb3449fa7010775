"""Estimates from symptomatic indicators, with weights learnt between earlier censuses.

A form of ratio correlation (Schmitt and Crosetti 1954), in logs. `terms` turns counts and
indicators into each place's terms, and `model` weighs them. `docs/backtest.md` has the evidence.
"""
