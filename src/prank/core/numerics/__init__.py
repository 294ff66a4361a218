"""Eigensolvers, transforms and work sharing, which know nothing of FRFs."""

ROUNDING = 1e-13  # singular values below this share of the largest count as zero
