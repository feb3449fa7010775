"""A module for each `povo` command. None imports Prefect until it has to run a flow."""
