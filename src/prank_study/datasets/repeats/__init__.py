"""Judge the filters on measurements that were repeated."""
