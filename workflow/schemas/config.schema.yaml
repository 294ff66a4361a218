$schema: "https://json-schema.org/draft/2020-12/schema"
description: The workflow's config. `remedy` replaces the validator's message.

$defs:
  positive: &positive { type: number, exclusiveMinimum: 0 }
  level: &level { type: number, minimum: 0 }
  count: &count { type: integer, minimum: 1 }
  seed: &seed { type: integer, minimum: 0 }
  share: &share { type: number, minimum: 0, exclusiveMaximum: 1 }
  band: &band { type: array, items: *level, minItems: 2, maxItems: 2 }
  channels: &channels { type: array, items: *count, minItems: 1, uniqueItems: true }
  four: &four { type: array, items: *positive, minItems: 4, maxItems: 4 }
  point: &point { type: array, items: *level, minItems: 3, maxItems: 3 }
  closed: &closed { type: object, additionalProperties: false }
  noise: &noise
    <<: *closed
    properties: { a: *level, b: *level, c: *level, d: *level }
  selector: &selector
    <<: *closed
    remedy: "give one of {rank: 4}, {e15: 0.1}, {threshold: 0.4} and {relative: 0.02}."
    properties:
      { rank: *count, e15: *share, threshold: *level, relative: *share, cumulative: { type: boolean } }
    oneOf:
      - { required: [rank], maxProperties: 1 }
      - { required: [e15], maxProperties: 1 }
      - { required: [threshold], not: { anyOf: [required: [rank], required: [e15]] } }
      - { required: [relative], not: { anyOf: [required: [rank], required: [e15]] } }
  filter_keys: &filter_keys
    prf: *selector
    hankel: *selector
    classic: *selector
    domain: { enum: [time, frequency] }
    solver: { enum: [fast, dense] }
    window: *count
  study_keys: &study_keys
    <<: *filter_keys
    methods:
      type: array
      items: { enum: [classic, prf, hankel, ph, hp, hip] }
      minItems: 1
      uniqueItems: true
    variants:
      type: object
      propertyNames:
        pattern: "^(classic|prf|hankel|ph|hp|hip)_\\w+$"
        remedy: "name each variant by its method and a suffix, such as hip_low."
      additionalProperties:
        <<: *closed
        properties: { <<: *filter_keys, band: *band, outputs: *channels, inputs: *channels }

<<: *closed
properties:
  studies: { type: array, items: { enum: [four_dof, profile] }, uniqueItems: true }

  four_dof:
    <<: *closed
    properties:
      <<: *study_keys
      mass: *four
      damping: *four
      stiffness: *four
      max_rad_s: *positive
      lines: { type: integer, minimum: 50 }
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

  datasets:
    type: [object, "null"]
    additionalProperties:
      type: [object, string]
      additionalProperties: false
      required: [file]
      properties:
        <<: *study_keys
        file: { type: string }
        band: *band
        read:
          <<: *closed
          properties: { match: { type: string }, ignore_dofs: { type: boolean } }
