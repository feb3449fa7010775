"""`report.html`: the run as one page that works offline."""
