"""Prefect's server: starting it, running flows against it, and its deployments."""
