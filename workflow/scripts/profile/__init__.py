"""Section 4 of the paper: a finite-element model of an aluminium bar (a stand-in)."""
