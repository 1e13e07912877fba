citation: The example of a sixth analysis
analyses: [toy]
toy: {percentile: 90}
contrasts:
  volume: {levels: [quiet, loud]}
claims:
  louder:
    analysis: toy
    kind: effect
    statement: The loud condition is louder.
    paper_value: n/a
    figure: loudness
    tests:
      - {table: contrasts, where: {contrast: volume, measure: loudness_uv}, expect: positive}
