"""The checked config, as the studies and the runs that it asks for."""
