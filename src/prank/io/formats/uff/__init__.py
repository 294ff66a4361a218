"""The Universal File Format: functions become curves, and all else is kept for writing."""
