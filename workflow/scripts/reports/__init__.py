"""The notebook reports, the archive, and the tables of the manual."""
