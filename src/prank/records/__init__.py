"""From time records of forces and responses to FRFs."""
