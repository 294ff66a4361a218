"""What runs a job: the checked config, the job with its log and outputs, digests and locks."""
