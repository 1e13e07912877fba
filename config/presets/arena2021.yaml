# Arena et al. 2021. The defaults of `evoked` are this paper's; here are its electrodes and findings.
citation: Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021
analyses: [evoked]

evoked:
  spectrum: {pair: [M2a_R, V2_R]}
  trains: {column: stimulus, levels: train}
  subgroup: {column: layer, levels: II/III}
  positions: # mm from bregma; M2a is the anterior pair over M2, and M2p the posterior
    M2a_L: [-1.5, 5]
    M2a_R: [1.5, 5]
    M2p_L: [-1.5, 2]
    M2p_R: [1.5, 2]
    M1_L: [-1.5, -1]
    M1_R: [1.5, -1]
    S1_L: [-4.5, -1]
    S1_R: [4.5, -1]
    RS_L: [-1.5, -4]
    RS_R: [1.5, -4]
    PA_L: [-4.5, -4]
    PA_R: [4.5, -4]
    V2_L: [-1.5, -7]
    V2_R: [1.5, -7]
    V1_L: [-4.5, -7]
    V1_R: [4.5, -7]
  regions:
    frontal: [M2a_L, M2a_R, M2p_L, M2p_R, M1_L, M1_R]
    parietal: [S1_L, S1_R, PA_L, PA_R, RS_L, RS_R]
    occipital: [V2_L, V2_R, V1_L, V1_R]

# The open choices, which `sensitivity: preset` sweeps.
sensitivity:
  evoked.pcist.k:
    values: [1.0, 1.5]
    phrase: "a baseline weight of {}"
    reason: it is a convention; 1 weighs the baseline like the response
  evoked.pcist.min_snr:
    values: [1.1, 2.2]
    phrase: "a least SNR of {}"
    reason: the paper's 1.8 is stricter than the 1.1 of human studies
  evoked.pcist.response:
    values: [[0, 0.6], [0.08, 0.3]]
    phrase: "a response window of {} s"
    reason: the paper leaves out the first 80 ms, and human TMS studies stop at 300 ms
  evoked.bandpass:
    values: [[0.5, 45], [1, 80]]
    phrase: "a band of {} Hz"
    reason: many labs cut below the mains frequency, or remove more drift
  evoked.reject_sd:
    values: [2.5, 4]
    phrase: "trials rejected at {} SD"
    reason: labs reject trials more or less strictly

contrasts:
  propofol: {levels: [awake, propofol], paired: true, awake_to_unresponsive: true}
  sevoflurane: {levels: [awake, sevoflurane], paired: true, awake_to_unresponsive: true}
  ketamine: {levels: [awake, ketamine], paired: true, awake_to_unresponsive: true}
  ketamine-vs-propofol: {levels: [propofol, ketamine], paired: false}
  ketamine-vs-sevoflurane: {levels: [sevoflurane, ketamine], paired: false}
  sevoflurane-vs-propofol: {levels: [propofol, sevoflurane], paired: true}
  conditions: {levels: [awake, ketamine, propofol, sevoflurane], paired: true}
  depth: {covariate: depth_mm}
  position: {covariate: rostral_mm}

# A size without limits is only shown beside ours. A Wilcoxon test needs six subjects to reach 0.05.
claims:
  pcist-propofol:
    analysis: evoked
    kind: effect
    statement: PCIst falls under propofol
    paper_value: Awake 42.35 ± 3.47, propofol 6.63 ± 1.38 (mean ± SEM; p = 0.004, 9 rats)
    figure: pcist
    tests:
      - {table: contrasts, where: {contrast: propofol, measure: pcist}, expect: negative}
    paper_tests:
      - table: contrasts
        where: {contrast: propofol, measure: pcist}
        expect: negative
        size: {words: "a change of {}", published: -35.7}
  pcist-sevoflurane:
    analysis: evoked
    kind: effect
    statement: PCIst falls under sevoflurane
    paper_value: Lower than awake (10 rats)
    figure: pcist
    tests:
      - {table: contrasts, where: {contrast: sevoflurane, measure: pcist}, expect: negative}
  pcist-ketamine:
    analysis: evoked
    kind: effect
    statement: PCIst under ketamine lies between awake and propofol
    paper_value: Awake 41.80 ± 5.17, ketamine 21.14 ± 4.48 (mean ± SEM; p = 0.008, 8 rats), which is above
      propofol (p = 0.024)
    figure: pcist
    tests:
      - {table: contrasts, where: {contrast: ketamine, measure: pcist}, expect: negative}
      - {table: contrasts, where: {contrast: ketamine-vs-propofol, measure: pcist}, expect: positive}
    paper_tests:
      - table: contrasts
        where: {contrast: ketamine, measure: pcist}
        expect: negative
        size: {words: "a change of {}", published: -20.66}
      - table: contrasts
        where: {contrast: ketamine-vs-propofol, measure: pcist}
        expect: positive
        size: {words: "{} above propofol", published: 14.51}
  spectrum-propofol:
    analysis: evoked
    kind: effect
    statement: The spectrum steepens under propofol
    paper_value: An exponent of −1.44 ± 0.12 awake, and −3.12 ± 0.09 under propofol (mean ± SEM; p = 0.004, 9
      rats)
    figure: spectral_exponent
    tests:
      - {table: contrasts, where: {contrast: propofol, measure: spectral_exponent}, expect: negative}
    paper_tests:
      - table: contrasts
        where: {contrast: propofol, measure: spectral_exponent}
        expect: negative
        size: {words: "a change of {}", published: -1.68}
  spectrum-ketamine:
    analysis: evoked
    kind: control
    statement: The spectrum does not steepen under ketamine
    paper_value: An exponent of −1.21 ± 0.24 awake, and −0.97 ± 0.09 under ketamine (mean ± SEM; p = 0.156, 7
      rats)
    figure: spectral_exponent
    tests:
      # The margin is about a third of the paper's steepening under propofol.
      - {table: contrasts, where: {contrast: ketamine, measure: spectral_exponent}, expect: not_negative, margin: 0.5}
    paper_tests:
      - table: contrasts
        where: {contrast: ketamine, measure: spectral_exponent}
        expect: not_significant
        size: {words: "a change of {}", published: 0.24}
  hf-propofol:
    analysis: evoked
    kind: effect
    statement: High-frequency power falls below baseline under propofol
    paper_value: Awake 4.13 ± 0.59 dB, propofol −0.79 ± 0.25 dB (mean ± SEM; p = 0.004, 9 rats)
    figure: off_period
    tests:
      - {table: contrasts, where: {contrast: propofol, measure: hf_power_db}, expect: negative}
      - {table: condition_tests, where: {comparison: baseline, measure: hf_power_db, condition: propofol}, expect: negative}
    paper_tests:
      # The paper tests the fall from waking. That it ends below the baseline, at 0 dB, it only describes.
      - table: contrasts
        where: {contrast: propofol, measure: hf_power_db}
        expect: negative
        size: {words: "{}", unit: dB, published: -0.79, column: mean_second, at_most: 0}
  hf-sevoflurane:
    analysis: evoked
    kind: effect
    statement: High-frequency power falls below baseline under sevoflurane
    paper_value: Sevoflurane −1.04 ± 0.40 dB (mean ± SEM; 10 rats)
    figure: off_period
    tests:
      - {table: contrasts, where: {contrast: sevoflurane, measure: hf_power_db}, expect: negative}
      - {table: condition_tests, where: {comparison: baseline, measure: hf_power_db, condition: sevoflurane}, expect: negative}
    paper_tests:
      - table: contrasts
        where: {contrast: sevoflurane, measure: hf_power_db}
        expect: negative
        size: {words: "{}", unit: dB, published: -1.04, column: mean_second, at_most: 0}
  hf-ketamine:
    analysis: evoked
    kind: effect
    statement: High-frequency power falls below baseline under ketamine
    paper_value: Awake 4.25 ± 0.78 dB, ketamine −1.47 ± 0.44 dB (mean ± SEM; p = 0.008, 8 rats)
    figure: off_period
    tests:
      - {table: contrasts, where: {contrast: ketamine, measure: hf_power_db}, expect: negative}
      - {table: condition_tests, where: {comparison: baseline, measure: hf_power_db, condition: ketamine}, expect: negative}
    paper_tests:
      - table: contrasts
        where: {contrast: ketamine, measure: hf_power_db}
        expect: negative
        size: {words: "{}", unit: dB, published: -1.47, column: mean_second, at_most: 0}
  itpc-propofol:
    analysis: evoked
    kind: effect
    statement: Phase locking ends sooner under propofol
    paper_value: Awake 0.32 ± 0.04 s, propofol 0.13 ± 0.01 s (mean ± SEM; p = 0.004, 9 rats). Under ketamine
      it was 0.23 s, which was no significant change
    figure: off_period
    tests:
      - {table: contrasts, where: {contrast: propofol, measure: itpc_drop_s}, expect: negative}
    paper_tests:
      - table: contrasts
        where: {contrast: propofol, measure: itpc_drop_s}
        expect: negative
        size: {words: "a change of {}", unit: s, published: -0.19}
  intensity-propofol:
    analysis: evoked
    kind: effect
    statement: Under propofol, stronger stimuli suppress high-frequency power more
    paper_value: R² = 0.969 (p = 0.015)
    figure: intensity
    tests:
      - {table: regressions, where: {regression: intensity, measure: hf_power_db, group: propofol}, expect: negative}
    paper_tests:
      - table: regressions
        where: {regression: intensity, measure: hf_power_db, group: propofol}
        expect: negative
        size: {words: "R² {}", published: 0.969, column: r2}
    needs: [propofol, series]
    min_subjects: 3
    min_subjects_paper: 2
  degree-propofol:
    analysis: evoked
    kind: effect
    statement: Late connectivity falls under propofol
    paper_value: A degree of 0.62 ± 0.04 awake, and 0.16 ± 0.02 under propofol (mean ± SEM; p = 0.004, 9 rats)
    figure: degree
    tests:
      - {table: contrasts, where: {contrast: propofol, measure: degree_late}, expect: negative}
    paper_tests:
      - table: contrasts
        where: {contrast: propofol, measure: degree_late}
        expect: negative
        size: {words: "a change of {}", published: -0.46}
    needs: [connectivity]
  degree-pcist:
    analysis: evoked
    kind: effect
    statement: Connectivity rises with PCIst, over all points and within subjects
    paper_value: R² = 0.683 over all points
    figure: degree_relations
    tests:
      - {table: regressions, where: {regression: degree, measure: pcist, group: pooled}, expect: positive}
      - {table: regressions, where: {regression: degree, measure: pcist, group: within}, expect: positive}
    paper_tests:
      # A p over points that share their rats passes too easily, so half of the published R² is asked for too.
      - table: regressions
        where: {regression: degree, measure: pcist, group: pooled}
        expect: positive
        size: {words: "R² {}", published: 0.683, column: r2, at_least: 0.34}
    needs: [connectivity]
    min_subjects: 3
  depth-awake:
    analysis: evoked
    kind: effect
    statement: PCIst rises with stimulation depth when awake
    paper_value: R² = 0.908 (p = 0.003, 6 rats)
    figure: covariates
    tests:
      - {table: regressions, where: {regression: depth, measure: pcist, group: awake}, expect: positive}
    paper_tests:
      - table: regressions
        where: {regression: depth, measure: pcist, group: awake}
        expect: positive
        size: {words: "R² {}", published: 0.908, column: r2}
    min_subjects: 3
    min_subjects_paper: 3
  depth-ketamine:
    analysis: evoked
    kind: effect
    statement: PCIst rises with stimulation depth under ketamine
    paper_value: R² = 0.922 (p = 0.002, 6 rats)
    figure: covariates
    tests:
      - {table: regressions, where: {regression: depth, measure: pcist, group: ketamine}, expect: positive}
    paper_tests:
      - table: regressions
        where: {regression: depth, measure: pcist, group: ketamine}
        expect: positive
        size: {words: "R² {}", published: 0.922, column: r2}
    min_subjects: 3
    min_subjects_paper: 3
  degree-ketamine:
    analysis: evoked
    kind: effect
    statement: Under ketamine early connectivity falls, but late connectivity stays above that under propofol
      and sevoflurane
    paper_value: An early degree of 0.75 awake, and 0.55 under ketamine (p = 0.031, 7 rats). The late one was
      above propofol (p = 0.001) and sevoflurane (p = 0.004)
    figure: degree
    tests:
      - {table: contrasts, where: {contrast: ketamine, measure: degree_early}, expect: negative}
      - {table: contrasts, where: {contrast: ketamine-vs-propofol, measure: degree_late}, expect: positive}
      - {table: contrasts, where: {contrast: ketamine-vs-sevoflurane, measure: degree_late}, expect: positive}
    paper_tests:
      - table: contrasts
        where: {contrast: ketamine, measure: degree_early}
        expect: negative
        size: {words: "a change of {}", published: -0.2}
      - {table: contrasts, where: {contrast: ketamine-vs-propofol, measure: degree_late}, expect: positive}
      - {table: contrasts, where: {contrast: ketamine-vs-sevoflurane, measure: degree_late}, expect: positive}
    needs: [connectivity]
  degree-sevoflurane:
    analysis: evoked
    kind: effect
    statement: Early and late connectivity fall under sevoflurane
    paper_value: Both fell as under propofol (9 rats)
    figure: degree
    tests:
      - {table: contrasts, where: {contrast: sevoflurane, measure: degree_early}, expect: negative}
      - {table: contrasts, where: {contrast: sevoflurane, measure: degree_late}, expect: negative}
    needs: [connectivity]
  occipital-awake:
    analysis: evoked
    kind: effect
    statement: Late connectivity peaks over the occipital cortex when awake
    paper_value: The regions differed (p = 0.019, 11 rats)
    figure: degree_regions
    tests:
      - {table: condition_tests, where: {comparison: occipital against frontal, measure: degree_late, condition: awake}, expect: positive}
      - {table: condition_tests, where: {comparison: occipital against parietal, measure: degree_late, condition: awake}, expect: positive}
    paper_tests:
      - {table: condition_tests, where: {comparison: occipital as the peak, measure: degree_late, condition: awake}, expect: positive}
    needs: [awake, connectivity, occipital]
    min_subjects: 6
    min_subjects_paper: 3
  occipital-ketamine:
    analysis: evoked
    kind: effect
    statement: Late connectivity peaks over the occipital cortex under ketamine
    paper_value: The regions differed (p = 0.018, 7 rats)
    figure: degree_regions
    tests:
      - {table: condition_tests, where: {comparison: occipital against frontal, measure: degree_late, condition: ketamine}, expect: positive}
      - {table: condition_tests, where: {comparison: occipital against parietal, measure: degree_late, condition: ketamine}, expect: positive}
    paper_tests:
      - {table: condition_tests, where: {comparison: occipital as the peak, measure: degree_late, condition: ketamine}, expect: positive}
    needs: [ketamine, connectivity, occipital]
    min_subjects: 6
    min_subjects_paper: 3
  late-hf-share:
    analysis: evoked
    kind: effect
    statement: High-frequency power rises again in more channels under ketamine than under propofol
    paper_value: A share of 0.90 ± 0.07 under ketamine, and 0.33 ± 0.07 under propofol (mean ± SEM; p = 0.001)
    figure: late_hf
    tests:
      - {table: contrasts, where: {contrast: ketamine-vs-propofol, measure: late_hf_share}, expect: positive}
    paper_tests:
      - table: contrasts
        where: {contrast: ketamine-vs-propofol, measure: late_hf_share}
        expect: positive
        size: {words: "{} above propofol", published: 0.57}
  late-hf-locking:
    analysis: evoked
    kind: effect
    statement: Late high-frequency power begins before phase locking ends when awake, and after it under
      propofol
    paper_value: Earlier when awake (p = 0.0005), and later under propofol (p = 0.008)
    figure: late_hf_lag
    tests:
      - {table: condition_tests, where: {comparison: baseline, measure: late_hf_lag_s, condition: awake}, expect: negative}
      - {table: condition_tests, where: {comparison: baseline, measure: late_hf_lag_s, condition: propofol}, expect: positive}
    needs: [awake, propofol]
    min_subjects: 6
    min_subjects_paper: 6
  itpc-sevoflurane:
    analysis: evoked
    kind: effect
    statement: Phase locking ends sooner under sevoflurane
    paper_value: Sevoflurane 0.12 ± 0.01 s (mean ± SEM; 10 rats)
    figure: off_period
    tests:
      - {table: contrasts, where: {contrast: sevoflurane, measure: itpc_drop_s}, expect: negative}
    paper_tests:
      - table: contrasts
        where: {contrast: sevoflurane, measure: itpc_drop_s}
        expect: negative
        size: {words: "{}", unit: s, published: 0.12, column: mean_second}
  pcist-sevoflurane-parts:
    analysis: evoked
    kind: effect
    statement: Under sevoflurane PCIst has fewer components than awake, and is below that of ketamine
    paper_value: Both were lower (10 rats)
    figure: pcist
    tests:
      - {table: contrasts, where: {contrast: sevoflurane, measure: pcist_components}, expect: negative}
      - {table: contrasts, where: {contrast: ketamine-vs-sevoflurane, measure: pcist}, expect: positive}

panels:
  1B:
    shows: Spontaneous EEG with its spectrum and exponent, awake and under propofol
    figure: [spontaneous, spectral_exponent]
  1C: {shows: The mean response of every channel, figure: responses}
  1D: {shows: Maps of the response at several moments, figure: topographies}
  1E: {shows: "The principal components, with their state transitions", figure: components}
  1F: {shows: "PCIst over time, and that of each rat", figure: [pcist_time, pcist]}
  1G: {shows: "The number of components, awake and under propofol", figure: pcist}
  1H: {shows: "The transitions of a component, awake and under propofol", figure: pcist}
  2A: {shows: "One channel's trials, power and phase locking, with the drop time", figure: time_frequency}
  2B: {shows: Fast power and phase locking in every channel, figure: channel_courses}
  2C: {shows: "Each rat's fast power, awake and under propofol", figure: off_period}
  2D: {shows: "Each rat's drop time, awake and under propofol", figure: off_period}
  3A: {shows: "Responses, fast power and phase locking at two intensities", figure: intensity_examples}
  3B: {shows: The early response against the intensity, figure: intensity}
  3C: {shows: Fast power against the intensity, figure: intensity}
  3D: {shows: The depth of the OFF period against the slow peak, figure: off_relations}
  3E: {shows: The drop time against the latency of the OFF period, figure: off_relations}
  4A: {shows: "Responses, fast power and phase locking under ketamine", figure: channel_courses}
  4B:
    shows: Spontaneous EEG with its spectrum and exponent under ketamine
    figure: [spontaneous, spectral_exponent]
  4C: {shows: "PCIst over time and in each rat, with ketamine", figure: [pcist_time, pcist]}
  4D: {shows: The number of components under ketamine, figure: pcist}
  4E: {shows: The transitions of a component under ketamine, figure: pcist}
  4F: {shows: Each rat's fast power under ketamine, figure: off_period}
  4G: {shows: Each rat's drop time under ketamine, figure: off_period}
  4H: {shows: The share of channels in which fast power rises late, figure: late_hf}
  4I:
    shows: The onset of that rise less the drop time, tested against zero
    figure: [late_hf_lag, late_hf]
  5A:
    shows: Coupling of each pair of channels, and maps of the degree, in two windows
    figure: [connectivity, channel_courses]
  5B: {shows: "The degree, awake and under propofol", figure: degree}
  5C: {shows: "The degree, awake and under ketamine", figure: degree}
  5D: {shows: The degree against PCIst, figure: degree_relations}
  5E: {shows: The degree in each region, figure: degree_regions}
  6A right: {shows: Responses to shallow and to deep stimulation, figure: covariate_examples}
  6B: {shows: PCIst against the depth of stimulation, figure: covariates}
  Ext 1-1: {shows: The whisker after single pulses and after trains, figure: whisker}
  Ext 1-2: {shows: How alike the responses are within a session and between days, figure: [halves, sessions]}
  Ext 1-3:
    shows: The size and duration of the response against the place of stimulation
    figure: covariate_responses
  Ext 1-4: {shows: How PCIst is made of components and transitions, figure: [components, pcist]}
  Ext 2-1:
    shows: Single trials under propofol, and what their slow component goes with
    figure: [slow_trials, slow_relations, slow_component]
  Ext 2-2:
    shows: Single trials and their slow component when awake
    figure: [slow_trials, slow_relations, slow_component]
  Ext 2-3: {shows: "The OFF period, and its duration against the intensity", figure: [off_timing, intensity]}
  Ext 3-1: {shows: The drop time against several moments of the OFF period, figure: off_relations}
  Ext 3-2: {shows: PCIst and the drop time against the intensity, figure: intensity}
  Ext 4-1:
    shows: Sevoflurane beside the other conditions
    figure: [pcist, channel_courses, pcist_time, spectral_exponent, off_period, late_hf]
  Ext 5-1: {shows: Connectivity under sevoflurane, figure: [connectivity, degree]}
  Ext 5-2: {shows: The degree in each band, figure: bands}
  Ext 6-1:
    shows: PCIst against the rostral position and the depth of stimulation
    figure: [covariates, covariate_examples]
  Ext 6-2:
    shows: Components, transitions, fast power and the drop time against that place
    figure: covariate_measures
  Ext 6-3: {shows: The main contrasts in the rats that were stimulated in layer II/III, figure: subgroup}
