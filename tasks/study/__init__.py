"""`povo study`: the request, the place, the projection and the chapter."""
