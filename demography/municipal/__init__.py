"""Share a state out among its municipalities."""
