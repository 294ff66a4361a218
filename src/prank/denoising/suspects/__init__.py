"""Find and name where a filter took more than noise, without knowing the truth."""
