# Sirmpilatze et al. 2022: the first cohort of rats under isoflurane. The template, masks and atlas are yours to name.
citation: Sirmpilatze et al. 2022, eLife 11, doi 10.7554/eLife.74813
analyses: [burst]
cohort: rat1

burst:
  threshold: 0.2
  margin: 0.15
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
  v1-as-cingulate:
    analysis: burst
    kind: control
    statement: The visual cortex (V1) fluctuates about as much as the cingulate, within 20%
    paper_value: Their SDs did not differ significantly (p = 0.63, 28 runs)
    figure: seeds
    needs: [template, atlas, cingulate, v1]
    min_subjects: 6
    tests:
      - {table: tests, where: {question: sd_cingulate_less_v1_share}, expect: negligible, margin: 0.2}
    paper_tests:
      - {table: tests, where: {question: sd_cingulate_less_v1, unit: run}, expect: not_significant}
  selected:
    analysis: burst
    kind: effect
    statement: Some of the runs have a single asymmetric component
    paper_value: 28 of 64 runs had one, and 9 more had a second close to it
    figure: selection
    needs: [cortex_mask]
    min_subjects: 2
    min_subjects_paper: 5
    tests:
      - {table: tests, where: {question: selected_runs}, expect: positive}
    paper_tests: # The paper only counts. We allow a quarter more or fewer, as its masks were drawn by hand.
      - table: tests
        where: {question: selected_runs}
        expect: size
        size: {words: "a share of {} of the runs", published: 0.44, at_least: 0.33, at_most: 0.55}

# The paper's panels of data on this cohort, in its order.
panels:
  6A: {shows: "A selected run's carpet, its components and their correlations with the voxels", figure: selected_run}
  6B: {shows: The median r of every run's components, figure: selection}
  6C: {shows: The group's significant map on slices, figure: group_map}
  6D: {shows: That map on the surface, figure: group_surface}
  6E: {shows: Sensory and motor areas on the surface, figure: areas}
  7B: {shows: "The map in the deep structures, and where those lie", figure: subcortex}
  8D: {shows: "Traces, spectra, SDs and maps of the cingulate and V1", figure: [seeds, seed_surfaces, seed_maps]}
  S1D: {shows: A run without an asymmetric component, figure: symmetric_run}
  S4D: {shows: "The map without a threshold, and the outline of V1", figure: [group_map, group_surface]}
  S5D: {shows: The mean temporal signal-to-noise ratio, figure: tsnr}
