"""The steps from the censuses to the districts."""
