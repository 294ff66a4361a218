"""Modal analysis with pyEMA: LSCF for the poles, LSFD for the shapes."""
