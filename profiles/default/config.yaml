# Snakemake looks for the default profile beside the Snakefile.
cores: all
keep-going: true # one bad dataset does not stop the others
rerun-incomplete: true
