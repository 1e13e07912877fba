# Sirmpilatze et al. 2022: humans under sevoflurane. The template, masks and atlas are yours to name.
citation: Sirmpilatze et al. 2022, eLife 11, doi 10.7554/eLife.74813
analyses: [burst]
cohort: human

burst:
  threshold: 0.45
  bandpass: [0.005, 0.12]
  fwhm: 4
  grid: [2, 2, 2]
  head_radius: 50 # as in fMRIPrep, and what the usual limit of 0.5 mm for censoring assumes

# The open choices, which `sensitivity: preset` sweeps.
sensitivity:
  burst.threshold:
    values: [0.35, 0.55]
    phrase: "a threshold of {}"
    reason: the paper sets it anew for each dataset
  burst.fwhm:
    values: [2, 6]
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
  separation:
    analysis: burst
    kind: effect
    statement: The selection separates runs with burst-suppression in the EEG from those with slow waves
    paper_value: It did so in all runs but one
    figure: selection
    needs: [eeg]
    min_subjects: 6
    tests:
      - {table: tests, where: {question: separation}, expect: positive}
    paper_tests: # The paper ran no test, and 54 of its 55 runs agreed. We allow one in ten to differ.
      - table: tests
        where: {question: separation}
        expect: size
        size: {words: "an agreement of {}", column: agreement, published: 0.98, at_least: 0.9}
  follows-eeg:
    analysis: burst
    kind: effect
    statement: The selected component follows the bursts of the EEG, with a lag
    paper_value: r = 0.73 ± 0.11, with a peak of 0.84 ± 0.06 at a lag of 3.71 ± 2.22 s (mean ± SD)
    figure: eeg_lags
    needs: [eeg]
    min_subjects: 6
    tests:
      - {table: tests, where: {question: eeg_r}, expect: positive}
      - {table: tests, where: {question: eeg_lag_s}, expect: positive}
    paper_tests: # The paper ran no test. We allow two of its SDs, but one for the lag, as two would include 0.
      - table: tests
        where: {question: eeg_r}
        expect: size
        size: {words: "r {}", published: 0.73, at_least: 0.51}
      - table: tests
        where: {question: eeg_peak_r}
        expect: size
        size: {words: "a peak r of {}", published: 0.84, at_least: 0.72}
      - table: tests
        where: {question: eeg_lag_s}
        expect: size
        size: {words: "a lag of {}", unit: s, published: 3.71, at_least: 1.49, at_most: 5.93}
  one-map:
    analysis: burst
    kind: effect
    statement: The component and the EEG give the same map (a neighbourhood r above 0.5)
    paper_value: r = 0.96 ± 0.03 (mean ± SD)
    figure: two_regressors
    needs: [eeg]
    min_subjects: 6
    tests:
      - {table: tests, where: {question: map_r}, expect: positive}
    paper_tests: # The paper ran no test. We allow two of its SDs.
      - table: tests
        where: {question: map_r}
        expect: size
        size: {words: "r {}", published: 0.96, at_least: 0.9}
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
    paper_value: Its SD was lower (p < 0.001)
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
  dose:
    analysis: burst
    kind: effect
    statement: From the middle to the high dose, the signal's fluctuation rises in the cingulate, and more
      than in the visual cortex (V1)
    paper_value: The SD changed by +0.689 in the cingulate (p = 0.003), and by −0.012 in V1 (p = 0.649; 12
      subjects)
    figure: doses
    needs: [doses, template, atlas, cingulate, v1]
    min_subjects: 3
    min_subjects_paper: 3
    tests:
      - {table: dose_tests, where: {measure: sd_cingulate, step: highest}, expect: positive}
      - {table: dose_tests, where: {measure: sd_cingulate_less_v1, step: highest}, expect: positive}
    paper_tests:
      - table: dose_tests
        where: {measure: sd_cingulate, step: highest}
        expect: positive
        size: {words: "a change of {} in the cingulate", published: 0.689}
      - table: dose_tests
        where: {measure: sd_v1, step: highest}
        expect: not_significant
        size: {words: "a change of {} in V1", published: -0.012}
  selected:
    analysis: burst
    kind: effect
    statement: Some of the runs have an asymmetric component
    paper_value: 22 of 55 runs had one, of which 21 were mapped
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
        size: {words: "a share of {} of the runs", published: 0.4, at_least: 0.3, at_most: 0.5}

# The paper's panels of data on this cohort, in its order.
panels:
  1A: {shows: The EEG's spectrogram with its bursts, figure: eeg_model}
  1B: {shows: The bursts and the BOLD signal that they predict, figure: eeg_model}
  1C: {shows: The carpet of a run with bursts, figure: selected_run}
  1D: {shows: Its first five components, figure: selected_run}
  1E: {shows: Each voxel's correlation with each component, figure: selected_run}
  1F: {shows: The histograms of those correlations, figure: selected_run}
  1G: {shows: "The median r of every run's components, with the state of its EEG", figure: selection}
  1H: {shows: The component against the EEG's model over lags, figure: eeg_lags}
  2A: {shows: "One run's map from either regressor, and the similarity of such maps", figure: two_regressors}
  2B: {shows: The group's significant map on slices, figure: group_map}
  2C: {shows: That map on the surface, figure: group_surface}
  2D: {shows: Sensory and motor areas on the surface, figure: areas}
  4A: {shows: "The map in the deep structures, and where those lie", figure: subcortex}
  8A: {shows: "Traces, spectra, SDs and maps of the cingulate and V1", figure: [seeds, seed_surfaces, seed_maps]}
  Table 1: {shows: "The cohort's size, sex, age, weight and dose", table: cohort}
  S1A: {shows: A run without an asymmetric component, figure: symmetric_run}
  S2A: {shows: A line from the cortex through a ventricle, figure: line_profile}
  S2B: {shows: The signal along that line over time, figure: line_profile}
  S2C: {shows: The cortex against the border of the ventricles, figure: line_profile}
  S4A: {shows: "The map without a threshold, and the outline of V1", figure: [group_map, group_surface]}
  S5A: {shows: The mean temporal signal-to-noise ratio, figure: tsnr}
  S6A: {shows: One subject's seeds at three doses, figure: dose_traces}
  S6B: {shows: "The seeds' SDs by dose, with least-squares means", figure: doses}
  S6C: {shows: Their spectra by dose, figure: doses}
  S6D: {shows: Their slow power by dose, figure: doses}
  S6E: {shows: Their fast power by dose, figure: doses}
  S7A: {shows: The cingulate's trace in each selected run, figure: time_scales, across: time_scales}
  S7B: {shows: The spectrum of those traces, figure: time_scales, across: time_scales}
  Table S1: {shows: The analyses of variance over doses, table: dose_anova}
  Table S2: {shows: Tukey's tests between doses, table: dose_tests}
