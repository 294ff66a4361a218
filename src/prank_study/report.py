"""Promised to notebooks: `Report`, with its methods."""

from .reports.blocks import Report

__all__ = ["Report"]
