# Every config key of release 9087dca, at sizes that run quickly. Add to it; change nothing in it.
studies: [four_dof, profile, camera, robustness]
four_dof:
  mass: [1, 1, 1, 1]
  damping: [0.002, 0.002, 0.002, 0.002]
  stiffness: [1, 1, 1, 1]
  max_rad_s: 2.5
  lines: 501
  noise: { a: 0.003, b: 0.06, c: 0.003, d: 0.05 }
  offset: [0.22, 0.16, 0.18, 0.16]
  seed: 0
  seeds: 2
profile:
  size: [0.55, 0.035, 0.02]
  material: { young: 70.0e+9, poisson: 0.33, density: 2700 }
  elements: [8, 1, 1]
  modes: 20
  damping: 0.003
  max_hz: 2000
  step_hz: 5
  sensors: [[0.012, 0.006, 0.02], [0.048, 0.03, 0.02], [0.022, 0.0, 0.016], [0.038, 0.035, 0.005],
    [0.190, 0.027, 0.02], [0.340, 0.0, 0.017], [0.500, 0.006, 0.02]]
  seeds: 1
camera:
  beam:
    size: [0.5, 0.015, 0.03]
    young: 210.0e+9
    density: 7850
    damping: 0.004
    foam_hz: [25, 40]
    foam_damping: 0.15
    hammer: { position: 0.97, newtons: 200, seconds: 2.0e-4 }
  lens: { fps: 20000, frames: 3000, columns: 100, blur_px: 1.0, noise_counts: 2, impact_s: 0.00517 }
  sensors: { columns: [3, 33, 76], rate: 20000, seconds: 0.2, impact_s: 0.0123, noise: 1.0e-4 }
  modal: { order: 20, point: 3 }
robustness:
  seed: 0
  noises: [white, clean]
  systems:
    tidy:
      { outputs: 4, inputs: 2, modes: 3, damping: 0.01, lines: 201, start: 0.1, shift: 0.001, accelerance: true }
downloads:
  frfs.npz: { url: "http://localhost/unused", sha256: "the test fills this in" }
datasets:
  model:
    system:
      mass: [[1, 0], [0, 2]]
      damping: [[4, -2], [-2, 2]]
      stiffness: [[2.0e+4, -1.0e+4], [-1.0e+4, 1.0e+4]]
      max_hz: 40
      lines: 201
    noise: { b: 1.0e-5, d: 1.0e-5 }
    seed: 1
    methods: [hip, classic]
    prf: { threshold: 1.0e-4, cumulative: true }
    hankel: { e15: 0.1 }
    classic: { relative: 0.01 }
    domain: time
    solver: dense
    window: 100
    reciprocal: true
    variants:
      prf_part: { prf: { rank: 1 }, band: [1, 30], outputs: [1, 2], inputs: [1, 2] }
    modal: { method: hip, band: [2, 40], order: 10, frequencies: [7.5], form: receptance, point: 2 }
  stored:
    file: [results/downloads/frfs.npz]
    read: { variable: H, axis: -1, start: 0, step: 2, ignore_dofs: false }
    reference: { file: truth.txt, read: { columns: magnitude-phase, phase: rad, rate: 1200, match: "" } }
    band: [10, 500]
    methods: [adaptive]
  filmed:
    video:
      file: results/camera/simulated.cih
      fps: 20000
      metres_per_pixel: 5.0e-3
      region: { rows: [0, 40], columns: [10, 30] }
      direction: vertical
      edges: 4
      subset: 3
      still_frames: 50
    force: { file: results/camera/sensors.npz, read: { force: 1 }, delay: -0.00713, exponential_window: 0.5 }
    accelerometers: { file: results/camera/sensors.npz, read: { force: 1 } }
    methods: [prf]
  tracked:
    displacements: { file: points.npy, fps: 1000, header: points.cih, direction: vertical, unit: mm }
    methods: [prf]
