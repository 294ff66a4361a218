"""Reciprocity and passivity: measure them, impose them, and name the DoFs that break them."""
