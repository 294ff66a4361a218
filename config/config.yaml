# The paper's studies. config/README.md explains every key.
studies: [four_dof]

# Your own data, one entry each:
#
# datasets:
#   bracket:
#     file: data/bracket.uff

four_dof:
  mass: [1, 1, 1, 1]
  damping: [0.002, 0.002, 0.002, 0.002]
  stiffness: [1, 1, 1, 1]
  max_rad_s: 2.5
  lines: 501
  noise: { a: 0.003, b: 0.06, c: 0.003, d: 0.05 }
  offset: [0.22, 0.16, 0.18, 0.16]
  seed: 0
  seeds: 20
  methods: [classic, prf, hankel, ph, hp, hip]
  classic: { rank: 3 }
  prf: { rank: 4 }
  hankel: { rank: 12 }
  variants:
    classic_rank2: { classic: { rank: 2 } }
    classic_rank1: { classic: { rank: 1 } }
    prf_frequency: { domain: frequency }
