"""What all scripts share: the job, its stored results, tables and figures."""
