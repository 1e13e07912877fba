# Cohen et al. 2016. The defaults of `ssvep` are this paper's; here are its stimuli, regions and findings.
citation: Cohen et al. 2016, eNeuro 3(4), doi 10.1523/ENEURO.0116-16.2016
analyses: [ssvep]

ssvep:
  control: air
  stimuli:
    off-13: {right: 13.4}
    off-17: {right: 16.6}
    13-off: {left: 13.4}
    13-13: {left: 13.4, right: 13.4}
    13-17: {left: 13.4, right: 16.6}
    17-off: {left: 16.6}
    17-13: {left: 16.6, right: 13.4}
    17-17: {left: 16.6, right: 16.6}
  regions:
    peripheral: [1, 2, 3, 4, 5, 6]
    central: [9, 10, 11, 12, 13, 14]

# The open choices, which `sensitivity: preset` sweeps.
sensitivity:
  ssvep.trial:
    values: [[0.3, 2.3]]
    phrase: "trials of {} s"
    reason: the first 300 ms may hold the response to the onset
  ssvep.half_width_hz:
    values: [0.25, 1.0]
    phrase: "bins within {} Hz of a tag"
    reason: wider bands collect more leaked response and more noise
  ssvep.power:
    values: [{time_bandwidth: 1, n_tapers: 1}, {time_bandwidth: 3, n_tapers: 5}]
    reason: more tapers lower the variance and blur the peak
  ssvep.noise.margin_hz:
    values: [2.5]
    phrase: "noise fitted {} Hz clear of the tags"
    reason: a strong response leaks beyond the paper's margin
  ssvep.outer_sites_dropped:
    values: [2]
    phrase: "{} outer sites left out"
    reason: how many sites lie outside the brain varies between insertions

contrasts:
  isoflurane: {levels: [air, isoflurane], paired: true, awake_to_unresponsive: true}
  recovery: {levels: [air, recovery], paired: true}

# Under the paper's procedure, a row of `tests` on power or coherence has the sign of the means and the p of a
# model's term. A χ² grows with the number of flies, so it is shown beside the published one and has no limit.
# A line through hundreds of points is nearly always significant, so its R² must reach three quarters of the paper's.
claims:
  power:
    analysis: ssvep
    kind: control
    statement: Responses are stronger at the flicker rate (f1) than at its double (f2), on the side of the
      flicker, and in the periphery
    paper_value: χ² = 718 for the harmonic, 211 for the side and 494 for the location
    figure: baseline
    tests:
      - {table: tests, where: {measure: power, question: f1_less_f2}, expect: positive}
      - {table: tests, where: {measure: power, question: ipsi_less_contra}, expect: positive}
      - {table: tests, where: {measure: power, question: outer_less_inner}, expect: positive}
      - {table: mixed_models, where: {measure: power, model: baseline, term: "harmonic"}, expect: positive}
      - {table: mixed_models, where: {measure: power, model: baseline, term: "side"}, expect: positive}
      - {table: mixed_models, where: {measure: power, model: baseline, term: "location"}, expect: positive}
    paper_tests:
      - table: tests
        where: {measure: power, question: f1_less_f2}
        expect: positive
        size: {words: "χ² {}", published: 718, column: chi2}
      - table: tests
        where: {measure: power, question: ipsi_less_contra}
        expect: positive
        size: {words: "χ² {}", published: 211, column: chi2}
      - table: tests
        where: {measure: power, question: outer_less_inner}
        expect: positive
        size: {words: "χ² {}", published: 494, column: chi2}
    needs: [sides, regions]
    min_subjects: 6
    min_subjects_paper: 3
  coherence:
    analysis: ssvep
    kind: control
    statement: Coherence is stronger at f1 than at f2, on the side of the flicker, and in the periphery
    paper_value: χ² = 179 for the harmonic, 29.5 for the side and 62.3 for the location
    figure: baseline
    tests:
      - {table: tests, where: {measure: coherence, question: f1_less_f2}, expect: positive}
      - {table: tests, where: {measure: coherence, question: ipsi_less_contra}, expect: positive}
      - {table: tests, where: {measure: coherence, question: outer_less_inner}, expect: positive}
      - {table: mixed_models, where: {measure: coherence, model: baseline, term: "harmonic"}, expect: positive}
      - {table: mixed_models, where: {measure: coherence, model: baseline, term: "side"}, expect: positive}
      - {table: mixed_models, where: {measure: coherence, model: baseline, term: "location"}, expect: positive}
    paper_tests:
      - table: tests
        where: {measure: coherence, question: f1_less_f2}
        expect: positive
        size: {words: "χ² {}", published: 179, column: chi2}
      - table: tests
        where: {measure: coherence, question: ipsi_less_contra}
        expect: positive
        size: {words: "χ² {}", published: 29.5, column: chi2}
      - table: tests
        where: {measure: coherence, question: outer_less_inner}
        expect: positive
        size: {words: "χ² {}", published: 62.3, column: chi2}
    needs: [sides, regions]
    min_subjects: 6
    min_subjects_paper: 3
  movement:
    analysis: ssvep
    kind: effect
    statement: Movement falls under the drug, and rises again afterwards
    paper_value: It fell (p < 0.005) and rose again (p < 0.001), and then did not differ from air (p = 0.13)
    figure: movement
    tests:
      - {table: tests, where: {measure: movement_index, question: drug}, expect: negative}
      - {table: tests, where: {measure: movement_index, question: recovery_less_drug}, expect: positive}
    paper_tests:
      - {table: tests, where: {measure: movement_index, question: drug}, expect: negative}
      - {table: tests, where: {measure: movement_index, question: recovery}, expect: not_significant}
      - {table: tests, where: {measure: movement_index, question: recovery_less_drug}, expect: positive}
    needs: [drug, recovery, video]
    min_subjects: 6
    min_subjects_paper: 2
  spontaneous:
    analysis: ssvep
    kind: effect
    statement: Spontaneous power falls under the drug
    paper_value: It fell at 20–30 Hz (p < 0.00004) and at 80–90 Hz (p < 0.001)
    figure: spontaneous
    tests:
      - {table: tests, where: {measure: spontaneous_low_db, question: drug}, expect: negative}
      - {table: tests, where: {measure: spontaneous_high_db, question: drug}, expect: negative}
    needs: [drug]
    min_subjects: 6
    min_subjects_paper: 2
  doses:
    analysis: ssvep
    kind: effect
    statement: Tagged power depends on the dose, and does so differently at f1 and f2
    paper_value: χ² = 631 for the dose, and 435 for dose × harmonic (3 flies)
    figure: doses
    tests:
      - {table: mixed_models, where: {measure: power, model: doses, term: "drug"}, expect: positive}
      - {table: mixed_models, where: {measure: power, model: doses, term: "drug:harmonic"}, expect: positive}
    paper_tests:
      - table: mixed_models
        where: {measure: power, model: doses, term: "drug"}
        expect: significant
        size: {words: "χ² {}", published: 631.36}
      - table: mixed_models
        where: {measure: power, model: doses, term: "drug:harmonic"}
        expect: significant
        size: {words: "χ² {}", published: 434.7}
    needs: [drug, doses]
    min_subjects: 3
    min_subjects_paper: 3
  drug-power:
    analysis: ssvep
    kind: effect
    statement: Under the drug, power at f1 falls, most in the centre, while f2 on the side of the flicker
      rises in the periphery
    paper_value: χ² = 187 for drug × channel
    figure: power_effect
    tests:
      - {table: tests, where: {measure: power, question: drug_f1}, expect: negative}
      - {table: tests, where: {measure: power, question: drug_f1_inner_less_outer}, expect: negative}
      - {table: tests, where: {measure: power, question: drug_f2_ipsi_outer}, expect: positive}
      - {table: mixed_models, where: {measure: power, model: drug, term: "drug:location"}, expect: positive}
    paper_tests:
      - table: tests
        where: {measure: power, question: drug_f1_inner_less_outer}
        expect: negative
        size: {words: "χ² {}", published: 187, column: chi2}
      - {table: tests, where: {measure: power, question: drug_f1}, expect: negative}
      - table: tests
        where: {measure: power, question: drug_f2_ipsi_outer}
        expect: positive
        size: {words: "χ² {}", published: 31.26, column: chi2}
      - table: mixed_models
        where: {measure: power, model: drug, term: "drug:location:harmonic"}
        expect: significant
        size: {words: "χ² {}", published: 23.09}
    needs: [drug, sides, regions]
    min_subjects: 6
    min_subjects_paper: 3
  drug-coherence:
    analysis: ssvep
    kind: effect
    statement: Under the drug, coherence at f1 falls, while that at f2 on the side of the flicker rises in the
      periphery
    paper_value: χ² = 146 for drug × harmonic
    figure: coherence_effect
    tests:
      - {table: tests, where: {measure: coherence, question: drug_f1}, expect: negative}
      - {table: tests, where: {measure: coherence, question: drug_f2_ipsi_outer}, expect: positive}
      - {table: mixed_models, where: {measure: coherence, model: drug, term: "drug:harmonic"}, expect: positive}
    paper_tests:
      - table: tests
        where: {measure: coherence, question: drug_f1}
        expect: negative
        size: {words: "χ² {}", published: 146, column: chi2}
      - table: tests
        where: {measure: coherence, question: drug_f2_ipsi_outer}
        expect: positive
        size: {words: "χ² {}", published: 12.35, column: chi2}
    needs: [drug, sides, regions]
    min_subjects: 6
    min_subjects_paper: 3
  on-off:
    analysis: ssvep
    kind: control
    statement: The On/Off model predicts power in air and under the drug
    paper_value: ρ² = 0.90 in air and 0.95 under the drug, with slopes of 1.0 to 1.21 and of 1.05 to 1.15
    figure: on_off_fit
    tests:
      - {table: on_off, where: {fit: control}, expect: positive}
      - {table: on_off, where: {fit: drug}, expect: positive}
    paper_tests:
      - table: on_off
        where: {fit: control}
        expect: positive
        size: {words: "R² {}", published: 0.9, column: r2, at_least: 0.675}
      - table: on_off
        where: {fit: drug}
        expect: positive
        size: {words: "R² {}", published: 0.95, column: r2, at_least: 0.7125}
    needs: [drug, slow_flicker]
    min_subjects: 3
  on-off-effect:
    analysis: ssvep
    kind: effect
    statement: The On/Off model predicts the effect of the drug
    paper_value: ρ² = 0.76, with a slope of 0.72 to 0.94 (168 points)
    figure: on_off_fit
    tests:
      - {table: on_off, where: {fit: effect}, expect: positive}
    paper_tests:
      - table: on_off
        where: {fit: effect}
        expect: positive
        size: {words: "R² {}", published: 0.76, column: r2, at_least: 0.57}
    needs: [drug, slow_flicker]
    min_subjects: 3
  signal-not-noise:
    analysis: ssvep
    kind: effect
    statement: Coherence changes, and signal drives that more than noise does
    paper_value: The error was larger with the signal held at its level in air than with the noise (p < 0.0001)
    figure: snr_model_errors
    tests:
      - {table: tests, where: {measure: coherence, question: drug_f1}, expect: negative}
      - {table: tests, where: {measure: snr_model, question: fixed_signal_less_fixed_noise}, expect: positive}
    paper_tests:
      - {table: tests, where: {measure: snr_model, question: fixed_signal_less_fixed_noise}, expect: positive}
      - {table: tests, where: {measure: snr_model, question: fixed_signal_less_predicted}, expect: positive}
    needs: [drug]
    min_subjects: 6
    min_subjects_paper: 3

panels:
  1c: {shows: Spontaneous activity along the probe, figure: traces}
  2b: {shows: Each channel's mean response to one stimulus, figure: responses}
  2c: {shows: Its spectrum over the spontaneous level, figure: responses}
  2d: {shows: Its power at f1 and f2 in each channel, figure: responses}
  3b: {shows: Tagged power by channel and side of the flicker, figure: baseline}
  3c: {shows: Tagged coherence by kind of pair and side of the flicker, figure: baseline}
  4b: {shows: "Two video frames and their difference, without and with the drug", figure: video}
  4c: {shows: "Movement before, during and after the drug", figure: movement}
  4d: {shows: The drug's effect on the spontaneous spectrum, figure: spontaneous}
  4e: {shows: "Tagged power against the dose for one stimulus, with its mixed model", figure: doses}
  4f: {shows: The drug's effect on tagged power in each channel, figure: power_effect}
  5b: {shows: The response to slow flicker, figure: on_off}
  5c: {shows: "The On and Off responses, and the negative of On", figure: on_off}
  5d: {shows: The model's spectrum with balanced and with real responses, figure: on_off}
  5e: {shows: The model against the data in time, figure: on_off}
  5f: {shows: "The model's and the observed spectra, without and with the drug", figure: on_off}
  5g: {shows: The observed against the predicted effect of the drug, figure: on_off_fit}
  6a: {shows: The drug's effect on coherence, figure: coherence_effect}
  6c: {shows: Two channels' spectra with their fitted noise, figure: snr_model}
  6d: {shows: Their signal-to-noise ratios, figure: snr_model}
  6e: {shows: The coherence that these predict, figure: snr_model}
  6f: {shows: The predicted effect on coherence, figure: coherence_effect}
  6g: {shows: That prediction with the noise held as in air, figure: coherence_effect}
  6h: {shows: That prediction with the signal held as in air, figure: coherence_effect}
  6i: {shows: The errors of the three predictions, figure: snr_model_errors}
