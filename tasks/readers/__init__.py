"""From a file's bytes to validated tables."""
