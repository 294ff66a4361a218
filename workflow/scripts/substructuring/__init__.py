"""Beyond the paper: coupling and decoupling two parts after each filter."""
