"""A user's sweeps: the score of each run, their common table, and its figures."""
