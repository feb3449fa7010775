"""Project the states."""
