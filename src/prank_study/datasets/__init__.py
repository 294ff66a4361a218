"""What serves any dataset, a user's or a study's: sources, filtering, videos, modes and scores."""
