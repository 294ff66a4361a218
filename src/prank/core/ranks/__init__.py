"""From the singular values of a matrix to the rank that is kept."""
