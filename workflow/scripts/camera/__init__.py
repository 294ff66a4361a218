"""Section 5 of the paper, on a simulated beam filmed by a simulated camera."""
