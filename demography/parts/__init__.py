"""Share a municipality out: urban and rural, districts, and sex and age."""
