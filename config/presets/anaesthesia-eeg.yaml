# Scalp EEG of people under anaesthesia or asleep: the measures of depth, their contrasts and their relations
# to covariates. It follows no paper, so it has no claims, and every value is ours.
citation: ""
analyses: [states]
headline: [power_alpha_db, power_delta_db, sef95_hz]

clean:
  artefacts: {}

states:
  search: false
  window: 30 # an epoch of sleep scoring
  step: 10 # it divides such an epoch, and an artefact costs less than with abutting windows
  frequencies: [0.5, 45] # below the mains, and within reach of a recording at 100 Hz
  n_frequencies: 100
  resample: null
  depth:
    further: [relative_power, alpha_peak_power, permutation_entropy, wpli]
  respiration: null # `respiration: {band: [0.1, 0.7]}` reads a person's breathing from the ECG

# The open choices, which `sensitivity: preset` sweeps.
sensitivity:
  states.window:
    values: [10, 20]
    phrase: "windows of {} s"
    reason: short windows lose less to each artefact, and have noisier spectra
  states.depth.band:
    values: [[0.5, 30], [1, 40]]
    phrase: "a band of {} Hz"
    reason: muscle raises the spectral edge, and slow drifts lower it
  states.depth.slope_band:
    values: [[2, 30]]
    phrase: "a slope from {} Hz"
    reason: these spectra bend, so their slope depends on where it is fitted
  states.depth.suppression_uv:
    values: [3, 10]
    phrase: "suppression within ±{} µV"
    reason: monitors and raters draw this limit differently
