"""Results for people to read: the notebook reports, and the figures and tables of the manual."""
