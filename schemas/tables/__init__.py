"""Every table that Povo reads or publishes."""
