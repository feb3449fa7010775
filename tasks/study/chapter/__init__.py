"""A planning study as a page and a workbook."""
