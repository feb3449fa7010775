"""Retrace one municipality's estimate, as sums that can be redone on a calculator."""
