# Sirmpilatze et al. 2022: the second cohort of rats under isoflurane. The template, masks and atlas are yours to name.
citation: Sirmpilatze et al. 2022, eLife 11, doi 10.7554/eLife.74813
analyses: [burst]
cohort: rat2

burst:
  threshold: 0.2
  bandpass: [0.008, 0.15]
  fwhm: 0.6
  grid: [0.2, 0.5, 0.2] # coronal slices of 0.5 mm

# The open choices, which `sensitivity: preset` sweeps.
sensitivity:
  burst.threshold:
    values: [0.15, 0.25]
    phrase: "a threshold of {}"
    reason: the paper sets it anew for each dataset
  burst.fwhm:
    values: [0.3, 0.9]
    phrase: "smoothing of {} mm"
    reason: smoothing trades detail for signal
  burst.bandpass:
    values: [[0.01, 0.1]]
    phrase: "a band of {} Hz"
    reason: most resting-state studies use this narrower band
  burst.tsnr_min:
    values: [10, 20]
    phrase: "voxels with a tSNR above {}"
    reason: it decides how much noisy cortex enters the carpet
  burst.alternation:
    values: [null]
    reason: the paper selects runs by asymmetry alone

claims:
  v1-takes-part:
    analysis: burst
    kind: effect
    statement: The visual cortex (V1) takes part in the bursts
    paper_value: The map covered the whole cortex
    figure: involvement
    needs: [template, atlas, v1]
    min_subjects: 6
    min_subjects_paper: 5
    tests:
      - {table: region_tests, where: {region: v1}, expect: positive}
      - {table: involvement, where: {map: component, region: v1}, expect: positive}
    paper_tests:
      - {table: involvement, where: {map: component, region: v1}, expect: positive}
  selected:
    analysis: burst
    kind: effect
    statement: Some of the animals have a run with an asymmetric component
    paper_value: All 6 animals had one
    figure: selection
    needs: [cortex_mask]
    min_subjects: 2
    min_subjects_paper: 5
    tests:
      - {table: tests, where: {question: selected_subjects}, expect: positive}
    paper_tests: # The paper only counts. We allow a quarter more or fewer, as its masks were drawn by hand.
      - table: tests
        where: {question: selected_subjects}
        expect: size
        size: {words: "a share of {} of the subjects", published: 1, at_least: 0.75}

# The paper's panels of data on this cohort, in its order.
panels:
  S3A: {shows: "A selected run's carpet, its components and their correlations with the voxels", figure: selected_run}
  S3B: {shows: The median r of every run's components, figure: selection}
  S3C: {shows: The group's significant map on slices, figure: group_map}
  S3D: {shows: Sensory and motor areas on the surface, figure: areas}
  S3E: {shows: The first cohort's significant map beside it, across: significant_maps}
