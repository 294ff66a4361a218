"""Section 3 of the paper: a chain of four masses."""
