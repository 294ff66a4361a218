"""From a user's files or model to filtered data, figures and a verdict."""
