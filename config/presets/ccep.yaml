# Intracranial responses to single electrical pulses (cortico-cortical evoked potentials). The block `pcist`
# and the lack of an average reference are what the authors of PCIst give for such recordings in the README
# of their code. Every other value is ours, or a default of `evoked`.
citation: Comolatti et al. 2019, Brain Stimulation 12:1280
analyses: [evoked]

clean: # `clean: null` suits files that are bipolar already
  reference: bipolar
  # While a contact is stimulated it is loud or stands still. Neither makes it bad for the other sites.
  noisy_z: null
  dropout: null

evoked:
  reference: null
  pcist:
    baseline: [-0.25, -0.05]
    response: [0.01, 0.6]
    k: 1.2
    min_snr: 1.1
    max_var: 99
    n_steps: 100
    sliding: {span: [0, 0.6]} # ours

  drop_stimulated: true # also where a file holds one site only
  preprocess_averages: false # an average has been cleaned already, and filtering it again changes PCIst
  artifact_window: [-0.002, 0.009]
  bandpass: [0.5, 200] # the first peak is only a few milliseconds wide
  resample: 1000
  epoch: [-0.3, 0.7] # fits pulses that are 1 s apart, but is too short for slow wavelets
  baseline: [-0.25, -0.05]
  trials: null
  series_trials: null
  spectrum: {window: [-0.3, -0.01]}
  amplitude: {early_window: [0.01, 0.05], slow_baseline: [-0.3, 0]}
  wavelets:
    frequencies: [8, 40]
    baseline: [-0.25, -0.1]
    bands: {beta: [15, 25], gamma: [26, 40]}
  power: {late_window: [0.08, 0.6]}
  itpc: {drop_window: [0, 0.6]}
  ispc: null # its cost grows with the square of the number of contacts, at each site
  response_test: null # contacts of the same name lie in other places in other patients
  field: {window: [0.01, 0.6]}
  peaks: # the sign of a bipolar channel depends on which side of the source it lies
    n1: {window: [0.01, 0.05], polarity: either}
    n2: {window: [0.05, 0.3], polarity: either}
  figures:
    window: [-0.1, 0.6]
    intensity_unit: mA

# The open choices, which `sensitivity: preset` sweeps.
sensitivity:
  evoked.pcist.k:
    values: [1.0, 1.5]
    phrase: "a baseline weight of {}"
    reason: it is a convention; 1 weighs the baseline like the response
  evoked.pcist.min_snr:
    values: [1.0, 1.8]
    phrase: "a least SNR of {}"
    reason: noisy averages need a higher one, as in rats
  evoked.pcist.response:
    values: [[0.02, 0.6], [0.01, 0.3]]
    phrase: "a response window of {} s"
    reason: the artefact lasts longer with some amplifiers, and the window is twice that of TMS
  clean.reference:
    values: [laplacian]
    phrase: "the {} reference"
    reason: both it and pairs remove distant sources
  evoked.reject_sd:
    values: [2.5, 4]
    phrase: "trials rejected at {} SD"
    reason: labs reject trials more or less strictly
