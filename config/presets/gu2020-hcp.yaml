# Gu et al. 2020: resting fMRI of the Human Connectome Project. Maps and atlases are yours to name.
citation: Gu et al. 2020, bioRxiv, doi 10.1101/2020.08.18.256610
analyses: [waves]
cohort: hcp

waves:
  surfaces: auto
  split_sessions: true
  two_axes: {further_snrs: [2]}
  hierarchies: # regions of the HCP multimodal parcellation, in the order in which the paper's text names them
    visual: {V1: 1, V2: 2, V3: 3, V4: 4, V4t: 5, MT: 5, MST: 5, V6: 5, V6A: 5}
    auditory: {A1: 1, MBelt: 2, LBelt: 2, PBelt: 3, A4: 4}
    somatosensory: {3a: 1, 3b: 1, "1": 2, "2": 3}
  task_positive:
    FEF: FEF
    IPS: [AIP, LIPd, LIPv, VIP, MIP, IPS1]
    BA46: "46"
    MT: [MT, MST, V4t, FST]
  anatomy: mni152

paper:
  waves:
    hierarchies:
      visual: {V1: 1, V2: 2, V3: 3, V4: 4, V4t: 5, MT: 6, MST: 7, V6: 8, V6A: 9}
      auditory: {A1: 1, MBelt: 2, LBelt: 2, PBelt: 3, A4: 4}
      somatosensory: {3a: 1, 3b: 1, "1": 2, "2": 3}
    peak_nuclei: [nucleus_basalis, accumbens, substantia_nigra]
    arousal_nuclei: [dorsal_raphe, median_raphe, pedunculopontine, ventral_tegmental_area, locus_coeruleus]

# The open choices, which `sensitivity: preset` sweeps.
sensitivity:
  waves.global_percentile:
    values: [95, 99.9]
    phrase: "global peaks above percentile {}"
    reason: it decides which segments count as global
  waves.min_peak_share:
    values: [0.7, 0.9]
    phrase: "peaks at a share of {} of positions"
    reason: it trades the number of profiles against their completeness
  waves.bandpass:
    values: [[0.01, 0.1]]
    phrase: "a band of {} Hz"
    reason: most resting-state studies remove drift below 0.01 Hz
  waves.threshold_sd:
    values: [1.96]
    phrase: "a wave limit of {} SD"
    reason: it lets 5% of still segments pass, where the paper lets 10%
  waves.bins:
    values: [35]
    phrase: "{} bins"
    reason: fewer bins are less noisy and less sharp

contrasts:
  asleep: {levels: [awake, asleep], awake_to_unresponsive: true}

claims:
  gradient:
    analysis: waves
    kind: effect
    statement: The delay profile matches the principal gradient of connectivity
    paper_value: r = 0.93; the profile held 4.22% of the variance
    figure: profile
    tests:
      - {table: map_tests, where: {question: reference, about: bold, reference: rising}, expect: positive}
    paper_tests:
      # A p over 59,412 vertices passes almost any r, so r must come within 0.1 of the paper's.
      - table: map_tests
        where: {question: reference, about: bold, reference: rising}
        expect: positive
        size: {words: "r {}", published: 0.93, at_least: 0.83}
    needs: [reference, rising_reference]
  bimodal:
    analysis: waves
    kind: effect
    statement: Events fall into two directions along the profile, more clearly than along each control
      direction
    paper_value: Two modes by the dip test (p = 0.012)
    figure: distributions
    tests:
      - {table: tests, where: {question: dip_excess, about: each}, expect: positive}
      - {table: tests, where: {question: dip, about: held_out}, expect: positive}
    paper_tests:
      - {table: tests, where: {question: dip, about: reference}, expect: significant}
      - {table: tests, where: {question: ks, about: each}, expect: significant}
    needs: [reference_for_paper]
    min_subjects: 6
  bottom-up:
    analysis: waves
    kind: effect
    statement: Bottom-up waves outnumber top-down ones
    paper_value: 18,114 bottom-up and 8,519 top-down waves. They took 19.7% and 9.08% of the time, at 13.7 and
      13.5 mm/s
    figure: averages
    tests:
      - {table: tests, where: {question: bottom_up_less_top_down}, expect: positive}
    paper_tests:
      # The paper has no test. The limit lies halfway between its ratio and 1, on a logarithmic scale.
      - table: tests
        where: {question: bottom_up_to_top_down}
        expect: size
        size: {words: "{} bottom-up waves for each top-down one", published: 2.13, at_least: 1.46}
    needs: [reference]
    min_subjects: 6
  senses:
    analysis: waves
    kind: effect
    statement: Within each sense, association areas lead and primary areas lag
    paper_value: p < 10⁻¹⁰⁰ in each sense, over vertices
    figure: hierarchies
    tests:
      - {table: map_tests, where: {question: hierarchy, about: visual}, expect: negative}
      - {table: map_tests, where: {question: hierarchy, about: auditory}, expect: negative}
      - {table: map_tests, where: {question: hierarchy, about: somatosensory}, expect: negative}
    paper_tests:
      # The paper gives only p. Each r is the weakest that reaches 10⁻²⁹⁸ over the vertices of that sense, and
      # half of it is required.
      - table: map_tests
        where: {question: hierarchy, about: visual}
        expect: negative
        size: {words: "r {} in vision", column: r, published: -0.5, at_most: -0.25}
      - table: map_tests
        where: {question: hierarchy, about: auditory}
        expect: negative
        size: {words: "r {} in hearing", column: r, published: -0.84, at_most: -0.42}
      - table: map_tests
        where: {question: hierarchy, about: somatosensory}
        expect: negative
        size: {words: "r {} in touch", column: r, published: -0.55, at_most: -0.275}
    needs: [atlas]
  nuclei:
    analysis: waves
    kind: effect
    statement: Arousal nuclei dip early in bottom-up waves, more than in top-down ones
    paper_value: A mean z of −6.73 in the dorsal raphe, which is −0.05 SD in each wave
    figure: subcortex
    tests:
      - {table: map_tests, where: {question: nuclei, about: bottom-up}, expect: negative}
      - {table: map_tests, where: {question: nuclei, about: difference}, expect: negative}
    paper_tests:
      # The paper's z of −6.73 over 18,114 waves is −0.05 SD in each. Half of that is required.
      - table: map_tests
        where: {question: nucleus, about: bottom-up}
        expect: negative
        size: {words: "a dip of {}", unit: SD, published: -0.05, at_most: -0.025}
      # The paper calls the dip "largely absent" from top-down waves.
      - table: map_tests
        where: {question: top_down_dip}
        expect: size
        size: {words: "a share of {} in top-down waves", published: 0, at_most: 0.5}
    needs: [reference, nuclei]
    min_subjects: 6
  drowsy:
    analysis: waves
    kind: effect
    statement: The ratio of top-down to bottom-up waves falls with drowsiness
    paper_value: p ≈ 0 between thirds of the runs
    figure: arousal
    tests:
      - {table: arousal, where: {contrast: index, measure: ratio}, expect: negative}
    paper_tests:
      - {table: arousal, where: {contrast: index, measure: ratio}, expect: negative}
      - {table: arousal, where: {contrast: index_alert_middle, measure: ratio}, expect: negative}
    needs: [reference, template]
    min_subjects: 6
  asleep:
    analysis: waves
    kind: effect
    statement: The ratio of top-down to bottom-up waves is lower in runs noted as asleep
    paper_value: p = 0.021
    figure: arousal
    tests:
      - {table: arousal, where: {contrast: asleep, measure: ratio}, expect: negative}
    needs: [reference]
    min_subjects: 6

panels:
  1B: {shows: "Time–position graphs along the axis of the waves, and along a control", figure: time_position}
  1C: {shows: "A single wave each way, with its fitted line, a control direction and the cortex", figure: events}
  1D: {shows: The correlation of time with position along each direction, figure: distributions}
  2B: {shows: Two planted axes and their recovery, figure: two_axes}
  2C: {shows: The principal delay profile, figure: profile}
  2D: {shows: The principal gradient of connectivity, figure: profile}
  2E: {shows: The average bottom-up and top-down wave, figure: averages}
  5A: {shows: Delays within the visual cortex, figure: sense_maps}
  5B: {shows: "The delay of each visual area, at the fovea and in the periphery", figure: hierarchies}
  5C: {shows: The wave's path through the visual cortex, figure: trajectories}
  5D: {shows: Delays within the auditory cortex, figure: sense_maps}
  5E: {shows: The delay of each auditory area, figure: hierarchies}
  5F: {shows: The wave's path through the auditory cortex, figure: trajectories}
  5G: {shows: Delays within the somatosensory cortex, figure: sense_maps}
  5H: {shows: The delay of each somatosensory area, figure: hierarchies}
  5I: {shows: The wave's path through the somatosensory cortex, figure: trajectories}
  5J: {shows: The delay of each part of the body, figure: somatotopy}
  5K: {shows: "Delays on the flattened cortex, with the task-positive regions", figure: flat_map}
  6A: {shows: Thalamus and cortex early in the bottom-up wave, figure: thalamus}
  6B: {shows: The spread through the thalamus, figure: thalamus}
  6C: {shows: The medial geniculate nucleus beside the primary auditory cortex, figure: thalamus}
  6D: {shows: The anterior and mediodorsal nuclei late in the wave, figure: thalamus}
  6E: {shows: The brainstem's nuclei on slices, figure: brainstem}
  6F: {shows: "Accumbens, nucleus basalis and substantia nigra on slices", figure: forebrain}
  6G: {shows: The course of each nucleus, figure: subcortex}
  7A: {shows: The ratio of the two kinds of wave at three levels of arousal, figure: arousal}
  7B: {shows: That ratio in runs with and without sleep, figure: arousal}
  S1: {shows: "Global peaks and delays, beside those of shifted data", figure: global_peaks}
  S2: {shows: The planted axes at two levels of noise, figure: two_axes}
  S3: {shows: The further components of the delays, figure: further_profiles}
  S4: {shows: The profile in each session and in each half of the subjects, figure: replication}
  S5: {shows: The profile against the vascular lag, figure: other_maps}
  S6:
    shows: The profile without filters, and with their order swapped
    figure: filters
    variants:
      without the band-pass: {waves.bandpass: null}
      without smoothing: {waves.smooth: null}
      without either: {waves.bandpass: null, waves.smooth: null}
  S16: {shows: The principal gradient against the level of each sensory area, figure: gradient_levels}
  S17: {shows: The subcortex in top-down waves, figure: [top_down_thalamus, brainstem, forebrain, subcortex]}
  S18: {shows: The rate of each kind of wave at three levels of arousal, figure: arousal}
  S19: {shows: That the filter shifts no phase, figure: filter_phase}
  S20: {shows: The parts of substantia nigra and accumbens that are deactivated, figure: deactivated}
  Animation 1: {shows: A single bottom-up wave in motion, figure: bottom_up_film}
  Animation 2: {shows: A single top-down wave in motion, figure: top_down_film}
