"""From a recording to FRFs."""
