"""What every step uses, and that knows no step."""
