# Sirmpilatze et al. 2022: marmosets under isoflurane. The template, masks and atlas are yours to name.
citation: Sirmpilatze et al. 2022, eLife 11, doi 10.7554/eLife.74813
analyses: [burst]
cohort: marmoset

burst:
  threshold: 0.22
  bandpass: [0.005, 0.12]
  fwhm: 1
  grid: [0.4, 0.4, 0.4]

claims:
  striatum:
    analysis: burst
    kind: effect
    statement: The striatum takes part, and the cerebellum does not
    paper_value: in all four species
    figure: involvement
    tests:
      - {table: involvement, where: {map: component, region: striatum}, expect: positive}
      - {table: involvement, where: {map: component, region: cerebellum}, expect: not_positive}
  v1-left-out:
    analysis: burst
    kind: effect
    statement: V1 is left out, and its SD is below that of the cingulate
    paper_value: SD p 0.008
    figure: seeds
    tests:
      - {table: involvement, where: {map: component, region: cingulate}, expect: positive}
      - {table: involvement, where: {map: component, region: v1}, expect: not_positive}
      - {table: tests, where: {question: sd_cingulate_less_v1, unit: run}, expect: positive}
