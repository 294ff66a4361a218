# Snakemake looks for the default profile beside the Snakefile, and runs its definitions first.
__use_yte__: true
__definitions__:
  - from prank_study.config import default_cores, read_config_files_our_way
  - read_config_files_our_way()
cores: ?default_cores() # all, unless the jobs go to a cluster
keep-going: true # one bad dataset does not stop the others
rerun-incomplete: true
