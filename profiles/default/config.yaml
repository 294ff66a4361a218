# Snakemake looks for the default profile beside the Snakefile.
__use_yte__: true
__definitions__:
  - import sys
  - on_a_cluster = any(each.split("=")[0] in ("--executor", "-e", "--profile") for each in sys.argv)
cores: ?None if on_a_cluster else "all" # any value would override that of the cluster's profile
keep-going: true # one bad dataset does not stop the others
rerun-incomplete: true
scheduler: greedy # the default starts a solver before each job
