# README.md, beside this file, explains every key. Take the # off an example to use it.

# The built-in studies that a run without a target makes, of four_dof, profile, camera, robustness
# and substructuring. [] leaves only your own. Each is a target in any case.
studies: [four_dof]

# datasets:
#   bracket:
#     file: data/bracket.uff
#     band: [20, 2000]
#     modal: {}

# filters:
#   smooth: { function: "mine.py:smooth", width: 3 }

# experiments:
#   my_sweep:
#     data: [four_dof]
#     methods: [hip, adaptive]
#     seeds: 3
#     vary: { noise_factor: [0.5, 1, 2] }

# A built-in study takes changes to its settings:
# four_dof:
#   seeds: 5
