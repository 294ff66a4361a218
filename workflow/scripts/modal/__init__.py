"""Modal analysis: pyEMA's LSCF for the poles, which are then refined, and LSFD for the shapes."""
