"""Datasets and results for people to read: words and plots."""
