"""Promised to rules: `clear_stale_locks`."""

from .running.locks import clear_stale_locks

__all__ = ["clear_stale_locks"]
