"""What only the studies and the workflow need. Internal: none of it is a public interface."""
