"""Can the result be trusted? Measures and warnings that need no truth."""
