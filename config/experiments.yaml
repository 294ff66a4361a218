# An experiment that the paper lacks, on its simulated profile:
#   snakemake --cores all --configfile config/experiments.yaml
studies: []
experiments:
  what_matters: # how the gain depends on the noise, on e15's threshold and on the number of responses
    data: [profile]
    methods: [hip, adaptive]
    seeds: 3
    vary:
      noise_factor: [0.25, 1, 4]
      prf: [{ e15: 0.02 }, { e15: 0.1 }, { e15: 0.3 }]
      outputs: [1, 4, 21] # so many, evenly spread; each has 23 inputs
