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
    figure: late_hf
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
