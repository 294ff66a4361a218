$schema: "https://json-schema.org/draft/2020-12/schema"
description: The workflow's config. `remedy` replaces the validator's message.

$defs:
  positive: &positive { type: number, exclusiveMinimum: 0 }
  level: &level { type: number, minimum: 0 }
  count: &count { type: integer, minimum: 1 }
  seed: &seed { type: integer, minimum: 0 }
  lines: &lines { type: integer, minimum: 8, maximum: 1000000, remedy: "give 8 to a million lines." }
  function: &function
    pattern: '\.py:\w+$'
    remedy: 'give `function` as a file and a name in it, such as "mine.py:smooth".'
  share: &share { type: number, minimum: 0, exclusiveMaximum: 1 }
  band: &band { type: array, items: *level, minItems: 2, maxItems: 2 }
  channels: &channels { type: array, items: *count, minItems: 1, uniqueItems: true }
  four: &four { type: array, items: *positive, minItems: 4, maxItems: 4 }
  point: &point { type: array, items: *level, minItems: 3, maxItems: 3 }
  closed: &closed { type: object, additionalProperties: false }
  noise: &noise
    <<: *closed
    properties: { a: *level, b: *level, c: *level, d: *level }
  # These three are filled in from the library's methods and rank rules, and from `filters`.
  method: &method {}
  variant: &variant
    remedy: "name each variant by its method and a suffix, such as hip_low."
  selector: &selector { <<: *closed, properties: {}, format: selector }
  filter_keys: &filter_keys
    prf: *selector
    hankel: *selector
    classic: *selector
    domain: &domain { enum: [time, frequency] }
    solver: &solver { enum: [fast, dense] }
    window: *count
    reciprocal: { type: boolean }
    passive: &passive { enum: [true, false, receptance, mobility, accelerance] }
  study_keys: &study_keys
    <<: *filter_keys
    methods: &methods
      type: array
      items: *method
      minItems: 1
      uniqueItems: true
    export: { type: array, items: { enum: [uff, mat, csv] }, uniqueItems: true }
    variants:
      type: object
      propertyNames: *variant
      additionalProperties:
        <<: *closed
        properties: { <<: *filter_keys, band: *band, outputs: *channels, inputs: *channels }
  text: &text { type: string }
  files: &files { type: [string, array], items: *text, minItems: 1 }
  span: &span { type: array, items: *seed, minItems: 2, maxItems: 2 }
  matrix: &matrix { type: [array, string], minItems: 1, items: { type: array, items: { type: number } } }
  direction: &direction { enum: [both, vertical, horizontal] }
  read: &read
    <<: *closed
    properties:
      match: *files
      ignore_dofs: { type: boolean }
      variable: *files
      axis: { enum: [0, -1] }
      step: *positive
      start: { type: number }
      rate: *positive
      columns: { enum: [real-imag, magnitude-phase, phase-magnitude, db-phase, time] }
      phase: { enum: [deg, rad] }
      unit: *text
      geometry: *text
      force: &names { type: [string, integer, array], items: { type: [string, integer] } }
      segment: { type: integer, minimum: 8 }
      taper: *text
      drop_hits: *names
      excitation: { enum: [impact, periodic, burst, sweep, random] }
  file_entry: &file_entry { <<: *closed, required: [file] }
  measurement_keys: &measurement_keys
    <<: *study_keys
    band: *band
    seed: *seed
    video:
      <<: *file_entry
      properties:
        file: *text
        fps: *positive
        metres_per_pixel: *positive
        region: { <<: *closed, properties: { rows: *span, columns: *span } }
        direction: *direction
        edges: *count
        subset: *count
        points: { type: [string, array], items: { type: array, items: { type: number } } }
        spacing: *count
        still_frames: { type: integer, minimum: 2 }
    force:
      <<: *file_entry
      properties:
        file: *text
        read: *read
        delay: { type: number }
        exponential_window: { <<: *positive, maximum: 1 }
    accelerometers: { <<: *file_entry, properties: { file: *text, read: *read } }
    modal:
      <<: *closed
      type: [object, "null"]
      properties:
        method: *text
        band: *band
        order: { type: integer, minimum: 4 }
        frequencies: { type: array, items: *positive }
        form: { enum: [receptance, mobility, accelerance] }
        scaling: { enum: [largest, mass] }
        doubtful: { type: boolean }
        whole_band: { type: boolean }
        point: *count
        repeats: { type: array, items: *text, minItems: 1 }

<<: *closed
properties:
  studies: { type: array, uniqueItems: true } # of those with a rule file

  four_dof:
    <<: *closed
    properties:
      <<: *study_keys
      mass: *four
      damping: *four
      stiffness: *four
      max_rad_s: *positive
      lines: *lines
      noise: *noise
      offset: { <<: *four, items: { type: number } }
      seed: *seed
      seeds: *count

  profile:
    <<: *closed
    properties:
      <<: *study_keys
      size: { <<: *point, items: *positive }
      elements: { <<: *point, items: *count }
      material:
        <<: *closed
        properties:
          young: *positive
          poisson: { type: number, minimum: 0, exclusiveMaximum: 0.5 }
          density: *positive
      modes: { type: integer, minimum: 7 }
      damping: *positive
      max_hz: *positive
      step_hz: *positive
      sensors: { type: array, items: *point, minItems: 1 }
      impacts:
        type: array
        minItems: 1
        items:
          <<: *closed
          required: [at, direction]
          properties: { at: *point, direction: { enum: [+x, -x, +y, -y, +z, -z] } }
      noise: *noise
      seed: *seed
      seeds: *count

  camera:
    <<: *closed
    properties:
      <<: *measurement_keys
      beam:
        <<: *closed
        properties:
          size: { <<: *point, items: *positive }
          young: *positive
          density: *positive
          damping: *positive
          foam_hz: { <<: *band, items: *positive }
          foam_damping: *positive
          hammer:
            <<: *closed
            properties: { position: *share, newtons: *positive, seconds: *positive }
      lens:
        <<: *closed
        properties:
          fps: *count
          frames: *count
          columns: *count
          blur_px: *positive
          noise_counts: *level
          impact_s: *positive
      sensors:
        <<: *closed
        properties:
          { columns: *channels, rate: *count, seconds: *positive, impact_s: *positive, noise: *level }

  robustness:
    <<: *closed
    properties:
      seed: *seed
      methods: *methods
      draws: *count
      noises: &noises
        type: array
        minItems: 1
        items:
          enum: [white, coloured, mixed_units, spikes_and_hum, force_dips, partly_clean, clean,
                 hann, flat_top, burst, padded_hit, exponential_hit]
      systems: &systems
        type: object
        propertyNames: { pattern: "^\\w+$" }
        additionalProperties:
          <<: *closed
          required: [outputs, inputs, modes]
          properties:
            outputs: *count
            inputs: *count
            modes: *count
            damping: *positive
            lines: *lines
            start: *share
            shift: *level
            accelerance: { type: boolean }
      records:
        <<: *closed
        properties: { noises: *noises, systems: *systems }
      dense:
        <<: *closed
        properties:
          responses: { type: array, items: *count, minItems: 1 }
          noises: { type: object, additionalProperties: *positive }

  substructuring:
    <<: *closed
    properties:
      first: &bar
        <<: *closed
        properties:
          size: { type: array, items: *positive, minItems: 3, maxItems: 3 }
          dashpot: *level
      second: *bar
      angles: { type: array, items: { type: number }, minItems: 3, maxItems: 3 }
      material: { <<: *closed, properties: { young: *positive, poisson: *share, density: *positive } }
      elements: { type: array, items: *count, minItems: 3, maxItems: 3 }
      modes: { type: integer, minimum: 12 }
      damping: *positive
      step_hz: *positive
      max_hz: *positive
      miss: *level
      methods: *methods
      seed: *seed
      seeds: *count
      cases:
        type: object
        propertyNames: { pattern: "^\\w+$" }
        additionalProperties:
          <<: *closed
          required: [noise]
          properties: { noise: *positive, misplaced: { type: boolean } }

  datasets:
    type: [object, "null"]
    additionalProperties:
      <<: *closed
      type: [object, string]
      properties:
        <<: *measurement_keys
        notebook: *text
        file: *files
        read: *read
        noise:
          type: object
          if: { required: [function] }
          then: { propertyNames: *text, properties: { function: { <<: *function, type: string } } }
          else: *noise
        reference: { <<: *file_entry, properties: { file: *files, read: *read } }
        displacements:
          <<: *file_entry
          properties:
            { file: *text, header: *text, points: *text, fps: *positive, direction: *direction,
              unit: *text, metres_per_pixel: *positive }
        system:
          <<: *closed
          required: [mass, damping, stiffness, max_hz]
          properties:
            mass: *matrix
            damping: { <<: *matrix, type: [array, string, number], exclusiveMinimum: 0, exclusiveMaximum: 1 }
            stiffness: *matrix
            modes: *count
            outputs: *channels
            inputs: *channels
            dofs:
              type: [string, array, object]
              items: *text
              propertyNames: { type: [integer, string], pattern: "^\\d+$" }
              additionalProperties: *text
            max_hz: *positive
            lines: *lines
      if: { type: object }
      then:
        remedy: >-
          give exactly one of file, video, displacements and system. force goes with the middle
          two, noise with the others, and accelerometers needs force.
        dependentRequired: { accelerometers: [force] }
        oneOf:
          - { required: [file], not: { required: [force] } }
          - { required: [system], not: { required: [force] } }
          - { required: [video], not: { required: [noise] } }
          - { required: [displacements], not: { required: [noise] } }

  filters: &functions
    type: [object, "null"]
    propertyNames:
      type: string
      pattern: "^[A-Za-z][A-Za-z0-9_]*$"
      remedy: "name each with letters, digits and _, beginning with a letter."
    additionalProperties:
      <<: *function
      type: [object, string]
      required: [function]
      propertyNames: *text
      properties:
        function: { <<: *function, type: string }
  scores: *functions

  experiments:
    type: [object, "null"]
    additionalProperties:
      <<: *closed
      required: [data]
      properties:
        data: { type: [array, string], items: { type: [string, integer] }, minItems: 1, uniqueItems: true }
        notebook: *text
        methods: *methods
        seeds: *count
        seed: *seed
        scores: { type: array, items: *text, uniqueItems: true }
        keep: { type: boolean }
        runs_per_job: *count
        vary:
          <<: *closed
          propertyNames: *text
          properties:
            noise_factor: &values { type: array, items: *positive, minItems: 1, uniqueItems: true }
            band: { <<: *values, items: *band }
            outputs: &parts { <<: *values, items: { <<: *channels, type: [array, integer], minimum: 1 } }
            inputs: *parts
            prf: &selectors { <<: *values, items: *selector }
            hankel: *selectors
            classic: *selectors
            domain: { <<: *values, items: *domain }
            solver: { <<: *values, items: *solver }
            window: { <<: *values, items: *count }
            reciprocal: { <<: *values, items: { type: boolean } }
            passive: { <<: *values, items: *passive }
          patternProperties: # such as hip.prf, smooth.width, noise.b or system.damping
            '^\w+\.\w+$': { <<: *values, items: {} }

  downloads:
    type: object
    additionalProperties:
      <<: *closed
      required: [url, sha256]
      properties:
        url: { type: string, pattern: "^https?://" }
        sha256: { type: string, pattern: "^[0-9a-f]{64}$" }
