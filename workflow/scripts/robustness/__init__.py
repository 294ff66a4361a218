"""Beyond the paper: every filter on a grid of systems and kinds of noise."""
