# Sirmpilatze et al. 2022: macaques under isoflurane. The template, masks and atlas are yours to name.
citation: Sirmpilatze et al. 2022, eLife 11, doi 10.7554/eLife.74813
analyses: [burst]
cohort: macaque

burst:
  threshold: 0.15
  bandpass: [0.005, 0.12]
  fwhm: 2
  grid: [1, 1, 1]

# The open choices, which `sensitivity: preset` sweeps.
sensitivity:
  burst.threshold:
    values: [0.1, 0.2]
    phrase: "a threshold of {}"
    reason: the paper sets it anew for each dataset
  burst.fwhm:
    values: [1, 3]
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
  striatum:
    analysis: burst
    kind: effect
    statement: The striatum takes part in the bursts, and more than the cerebellum
    paper_value: Found in all four species
    figure: involvement
    needs: [template, atlas, striatum, cerebellum]
    min_subjects: 6
    min_subjects_paper: 5
    tests:
      - {table: region_tests, where: {region: striatum_less_cerebellum}, expect: positive}
      - {table: involvement, where: {map: component, region: striatum}, expect: positive}
    paper_tests:
      - {table: involvement, where: {map: component, region: striatum}, expect: positive}
      - {table: involvement, where: {map: component, region: cerebellum}, expect: not_significant}
  v1-left-out:
    analysis: burst
    kind: effect
    statement: The visual cortex (V1) takes less part in the bursts than the cingulate, and fluctuates less
    paper_value: Its SD was lower (p = 0.004)
    figure: seeds
    needs: [template, atlas, cingulate, v1]
    min_subjects: 6
    min_subjects_paper: 5
    tests:
      - {table: region_tests, where: {region: cingulate_less_v1}, expect: positive}
      - {table: involvement, where: {map: component, region: cingulate}, expect: positive}
      - {table: tests, where: {question: sd_cingulate_less_v1, unit: subject}, expect: positive}
    paper_tests:
      - {table: tests, where: {question: sd_cingulate_less_v1, unit: run}, expect: positive}
      - {table: involvement, where: {map: component, region: cingulate}, expect: positive}
      - {table: involvement, where: {map: component, region: v1}, expect: not_significant}
  selected:
    analysis: burst
    kind: effect
    statement: Some of the animals have a run with an asymmetric component
    paper_value: 7 of 13 animals had one, in 9 runs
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
        size: {words: "a share of {} of the subjects", published: 0.54, at_least: 0.4, at_most: 0.67}

# The paper's panels of data on this cohort, in its order.
panels:
  3A: {shows: "A selected run's carpet, its components and their correlations with the voxels", figure: selected_run}
  3B: {shows: The median r of every run's components, figure: selection}
  3C: {shows: The group's significant map on slices, figure: group_map}
  3D: {shows: That map on the surface, figure: group_surface}
  3E: {shows: Sensory and motor areas on the surface, figure: areas}
  4B: {shows: "The map in the deep structures, and where those lie", figure: subcortex}
  8B: {shows: "Traces, spectra, SDs and maps of the cingulate and V1", figure: [seeds, seed_surfaces, seed_maps]}
  S1B: {shows: A run without an asymmetric component, figure: symmetric_run}
  S4B: {shows: "The map without a threshold, and the outline of V1", figure: [group_map, group_surface]}
  S5B: {shows: The mean temporal signal-to-noise ratio, figure: tsnr}
