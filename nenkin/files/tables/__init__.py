"""From bytes to grids, and from grids to records."""
