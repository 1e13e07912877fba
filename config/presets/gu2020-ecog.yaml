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

contrasts:
  sleep: {levels: [eyes-open, sleep], awake_to_unresponsive: true}

claims:
  myelin:
    analysis: waves
    kind: effect
    statement: The gamma profile mirrors myelin, more than other bands do
    paper_value: r −0.71 ± 0.067
    figure: bands
    tests:
      - {table: map_tests, where: {question: reference, about: gamma}, expect: positive}
      - {table: tests, where: {question: band_advantage}, expect: positive}
  sleep:
    analysis: waves
    kind: effect
    statement: The top-down / bottom-up ratio is lower in sleep than with open eyes
    paper_value: p 0.0045
    figure: arousal
    tests:
      - {table: arousal, where: {contrast: sleep, measure: ratio}, expect: negative}
