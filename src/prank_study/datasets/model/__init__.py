"""A user's model: its matrices, the labels of its DoFs, and its FRFs."""
