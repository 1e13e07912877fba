# Gu et al. 2020: monkey ECoG from neurotycho.org. The reference map, myelin at each electrode, is yours to name.
citation: Gu et al. 2020, bioRxiv, doi 10.1101/2020.08.18.256610
analyses: [waves]
cohort: ecog

waves:
  per_subject: true
  reference_sign: -1
  smooth: 5
  bandpass: [0, 0.1]
  periods: {eyes-open: AwakeEyesOpened, eyes-closed: AwakeEyesClosed, sleep: Sleeping, anaesthetised: Anesthetized}
  arousal_conditions: [eyes-open, eyes-closed, sleep]

paper:
  waves:
    profile_conditions: eyes-closed
    closest_of: 2 # the paper took the second component in one monkey, and does not say in which

# The open choices, which `sensitivity: preset` sweeps.
sensitivity:
  waves.global_percentile:
    values: [95, 99.9]
    phrase: "global peaks above percentile {}"
    reason: it decides which segments count as global
  waves.min_peak_share:
    values: [0.7, 0.9]
    phrase: "peaks at a share of {} of electrodes"
    reason: it trades the number of profiles against their completeness
  waves.reference:
    values: [null]
    reason: an average reference spreads each electrode's signal to all others
  waves.threshold_sd:
    values: [1.96]
    phrase: "a wave limit of {} SD"
    reason: it lets 5% of still segments pass, where the paper lets 10%
  waves.bands.gamma:
    values: [[30, 80]]
    phrase: "a gamma band of {} Hz"
    reason: labs draw the band's edges differently

contrasts:
  sleep: {levels: [eyes-open, sleep], awake_to_unresponsive: true}
paper_contrasts:
  eyes-closed: {levels: [eyes-open, eyes-closed]}
  sleep-vs-eyes-closed: {levels: [eyes-closed, sleep]}

claims:
  myelin:
    analysis: waves
    kind: effect
    statement: The delay profile of gamma power mirrors the map of myelin, more than those of other bands do
    paper_value: r = −0.71 ± 0.067
    figure: bands
    tests:
      - {table: map_tests, where: {question: reference, about: gamma, reference: falling}, expect: negative}
      - {table: tests, where: {question: band_advantage}, expect: positive}
    paper_tests:
      # A p over 128 electrodes passes any smooth map, so r must come within twice the paper's spread.
      - table: map_tests
        where: {question: reference, about: gamma, reference: falling}
        expect: negative
        size: {words: "r {}", published: -0.71, at_most: -0.576}
      - {table: tests, where: {question: band_against_main, about: each}, expect: positive}
    needs: [reference, falling_reference]
    min_subjects: 6
  sleep:
    analysis: waves
    kind: effect
    statement: The ratio of top-down to bottom-up waves is lower in sleep than with open eyes
    paper_value: p = 0.0045
    figure: arousal
    tests:
      - {table: arousal, where: {contrast: sleep, measure: ratio}, expect: negative}
    needs: [reference]
    min_subjects: 6

panels:
  3A: {shows: "Each monkey's delay profile of gamma power, beside the myelin map", figure: profile}
  3B: {shows: A single wave each way, figure: events}
  3C: {shows: The correlation of time with position along the profile and rotated controls, figure: distributions}
  3D: {shows: The average bottom-up and top-down wave, figure: averages}
  4A: {shows: The profile in each band, figure: bands}
  4B: {shows: "Each band's likeness to the myelin map, tested against gamma", figure: bands}
  7C: {shows: "The ratio of the two kinds of wave with eyes open, with eyes closed and asleep", figure: arousal}
  S7: {shows: "Each monkey's profile, and its rotated controls", figure: rotations}
  S9: {shows: A further band in every monkey, figure: subject_bands}
  S10: {shows: A further band in every monkey, figure: subject_bands}
  S11: {shows: A further band in every monkey, figure: subject_bands}
  S12: {shows: A further band in every monkey, figure: subject_bands}
  S13: {shows: A further band in every monkey, figure: subject_bands}
  S14: {shows: The profiles of low and high gamma, figure: bands}
  S15:
    shows: The profile without filters, and with their order swapped
    figure: filters
    variants:
      without the band-pass: {waves.bandpass: null}
      without smoothing: {waves.smooth: null}
      without either: {waves.bandpass: null, waves.smooth: null}
  Animation 3: {shows: A single bottom-up wave in motion, figure: bottom_up_film}
  Animation 4: {shows: A single top-down wave in motion, figure: top_down_film}
