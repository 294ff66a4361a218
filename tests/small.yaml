# A quick run through synthesis, two filters, figures and a report.
studies: []
datasets:
  small:
    system:
      mass: [[1, 0, 0], [0, 2, 0], [0, 0, 1]]
      damping: [[4, -2, 0], [-2, 4, -2], [0, -2, 2]]
      stiffness: [[2.0e+4, -1.0e+4, 0], [-1.0e+4, 2.0e+4, -1.0e+4], [0, -1.0e+4, 1.0e+4]]
      max_hz: 40
      lines: 401
    noise: { b: 1.0e-5, d: 1.0e-5 }
    seed: 3
