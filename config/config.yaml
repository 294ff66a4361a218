# The paper's studies. config/README.md explains every key.
studies: [four_dof, profile, camera, robustness, substructuring]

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
  methods: [classic, prf, hankel, ph, hp, hip, adaptive]
  classic: { rank: 3 }
  prf: { rank: 4 }
  hankel: { rank: 12 }
  variants:
    classic_rank2: { classic: { rank: 2 } }
    classic_rank1: { classic: { rank: 1 } }
    prf_frequency: { domain: frequency }
    hip_e15: { prf: { e15: 0.1 }, hankel: { e15: 0.1 } } # like adaptive, it is not told the rank
    adaptive_rank4: { prf: { rank: 4 } } # like the paper's filters, it is

# The paper gives no dimensions, so this bar is a stand-in. Lengths are in metres.
profile:
  size: [0.55, 0.035, 0.02]
  material: { young: 70.0e+9, poisson: 0.33, density: 2700 }
  elements: [25, 4, 2]
  modes: 100
  damping: 0.003
  max_hz: 2000
  step_hz: 1
  # All points lie off the planes of symmetry, where some FRFs would be exactly zero.
  sensors: # triaxial; the first four are the cluster
    - [0.012, 0.006, 0.02]
    - [0.048, 0.03, 0.02]
    - [0.022, 0.0, 0.016]
    - [0.038, 0.035, 0.005]
    - [0.190, 0.027, 0.02]
    - [0.340, 0.0, 0.017]
    - [0.500, 0.006, 0.02]
  impacts: # normal to the surface; the first 13 are the cluster
    - { at: [0.0, 0.006, 0.017], direction: +x }
    - { at: [0.0, 0.03, 0.016], direction: +x }
    - { at: [0.0, 0.027, 0.003], direction: +x }
    - { at: [0.008, 0.03, 0.02], direction: -z }
    - { at: [0.030, 0.005, 0.02], direction: -z }
    - { at: [0.033, 0.027, 0.02], direction: -z }
    - { at: [0.058, 0.007, 0.02], direction: -z }
    - { at: [0.018, 0.007, 0.0], direction: +z }
    - { at: [0.007, 0.0, 0.005], direction: +y }
    - { at: [0.040, 0.0, 0.017], direction: +y }
    - { at: [0.057, 0.0, 0.005], direction: +y }
    - { at: [0.015, 0.035, 0.017], direction: -y }
    - { at: [0.054, 0.035, 0.016], direction: -y }
    - { at: [0.120, 0.006, 0.02], direction: -z }
    - { at: [0.160, 0.0, 0.005], direction: +y }
    - { at: [0.230, 0.03, 0.02], direction: -z }
    - { at: [0.260, 0.035, 0.017], direction: -y }
    - { at: [0.310, 0.006, 0.02], direction: -z }
    - { at: [0.380, 0.0, 0.016], direction: +y }
    - { at: [0.420, 0.029, 0.02], direction: -z }
    - { at: [0.470, 0.035, 0.005], direction: -y }
    - { at: [0.535, 0.027, 0.02], direction: -z }
    - { at: [0.550, 0.007, 0.016], direction: -x }
  noise: { a: 1.0e-3, b: 0.4, c: 2.0e-3, d: 0.01 }
  seed: 0
  seeds: 5
  methods: [prf, hankel, ph, hp, hip, adaptive]
  prf: { e15: 0.1 }
  hankel: { e15: 0.1 }
  variants:
    prf_5: { prf: { e15: 0.05 } }
    hankel_5: { hankel: { e15: 0.05 } }
    ph_5: { prf: { e15: 0.05 }, hankel: { e15: 0.05 } }
    hp_5: { prf: { e15: 0.05 }, hankel: { e15: 0.05 } }
    hip_5: { prf: { e15: 0.05 }, hankel: { e15: 0.05 } }
    hip_frequency: { domain: frequency }
    hip_band: { band: [0, 1000] }
    hip_cluster:
      outputs: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
      inputs: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]

# The paper's video is not public, so this study films a simulated beam. Units are SI.
camera:
  beam:
    size: [0.5, 0.015, 0.03] # it bends across the second
    young: 210.0e+9
    density: 7850
    damping: 0.002
    foam_hz: [25, 40]
    foam_damping: 0.15
    hammer: { position: 0.97, newtons: 200, seconds: 2.0e-4 }
  lens:
    fps: 20000
    frames: 14752
    columns: 968
    blur_px: 1.0
    noise_counts: 13 # about 0.002 px rms in a point averaged over six edges
    impact_s: 0.00517 # on the camera's clock
  sensors:
    columns: [30, 330, 760] # where the accelerometers sit, in pixels along the beam
    rate: 20000
    seconds: 1
    impact_s: 0.0123 # on the recorder's clock
    noise: 1.0e-4 # of each channel's peak
  seed: 0
  # From here on, the keys are those of any dataset.
  video: { file: results/camera/simulated.cih, metres_per_pixel: 5.165e-4, points: edges, edges: 6, still_frames: 80 }
  force: { file: results/camera/sensors.npz }
  accelerometers: { file: results/camera/sensors.npz }
  band: [0, 5000]
  methods: [hip, adaptive]
  modal: { band: [100, 5000], order: 40, point: 30 } # the FRF to synthesise: at an accelerometer

# Beyond the paper: the filters on whole tests that are drawn at random, and on what those leave out.
robustness:
  seed: 0 # adaptive was tuned on the draws of the seeds 101 to 103
  draws: 320
  noises: [coloured, mixed_units, spikes_and_hum, force_dips, partly_clean, clean]
  systems:
    tidy: { outputs: 8, inputs: 5, modes: 5 }
    many_modes: { outputs: 12, inputs: 1, modes: 24, damping: 0.004, lines: 1201 }
    three_responses: { outputs: 3, inputs: 1, modes: 6, accelerance: false }
    thousand_responses: { outputs: 1000, inputs: 1, modes: 6, lines: 301, accelerance: false }
    heavy_damping: { outputs: 6, inputs: 3, modes: 10, damping: 0.08, lines: 601 }
    shifting_poles: { outputs: 3, inputs: 12, modes: 8, shift: 0.002, lines: 601 }
    band_above_0_hz: { outputs: 5, inputs: 4, modes: 12, start: 0.4, lines: 601 }
  records: # windowed segments in strong noise
    noises: [hann, flat_top]
    systems:
      two_responses: { outputs: 2, inputs: 1, modes: 8, damping: 0.01, lines: 1601 }
      thirty_responses: { outputs: 30, inputs: 1, modes: 8, damping: 0.01, lines: 1601 }
  dense: # a room, echoes, hundreds of overlapping modes, and a band that turns from modal to dense
    responses: [2, 16]
    noises: { light: 0.03, strong: 0.3 } # the rms, over the median magnitude of the FRFs

# Beyond the paper: two aluminium bars are coupled from their noisy FRFs, and one is decoupled.
substructuring:
  first: { size: [0.6, 0.04, 0.02], dashpot: 1.5 } # m, and N s/m
  second: { size: [0.45, 0.03, 0.015], dashpot: 0.5 }
  angles: [20, 35, 110] # degrees about x, y and z, by which the second is turned
  material: { young: 70.0e+9, poisson: 0.33, density: 2700 }
  elements: [12, 1, 1]
  modes: 36 # of each bar, with the six of the rigid body
  damping: 0.004
  step_hz: 2.5
  max_hz: 2000
  miss: 0.002 # m along the bar, by which the impacts are misplaced
  seed: 0
  seeds: 3
  cases: # the noise's rms over a typical FRF
    light_noise: { noise: 0.02 }
    strong_noise: { noise: 0.08 }
    misplaced_impacts: { noise: 0.02, misplaced: true }
