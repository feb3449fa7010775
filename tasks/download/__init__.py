"""Fetch IBGE's files into the data folder."""
