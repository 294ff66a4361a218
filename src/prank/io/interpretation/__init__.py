"""From what a file states to labelled curves. `interpret.py` has the order of precedence."""
