"""The form of a text, in both languages."""
