"""Judge the filters on a dataset with a repeat or a truth."""
