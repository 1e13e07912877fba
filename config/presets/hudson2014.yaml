# Hudson et al. 2014. The defaults of `states` are this paper's; here are its findings.
# k-means also cuts up a smooth drift, so a claim about states first needs there to be several.
citation: Hudson et al. 2014, PNAS 111(25), doi 10.1073/pnas.1408296111
analyses: [states]

# The open choices, which `sensitivity: preset` sweeps.
sensitivity:
  states.components:
    values: [2, 5]
    phrase: "{} components"
    reason: three hold most of the variance, but not all
  states.k:
    values: [4, 8]
    phrase: "{} states"
    reason: the best silhouette often wins narrowly
  states.outlier_db.cluster:
    values: [8, 14]
    phrase: "outliers beyond {} dB"
    reason: a strict limit may remove a rare state, and a lax one keeps artefacts
  states.shortest_visit:
    values: [0]
    phrase: "visits of at least {} s"
    reason: the paper counts every visit, however short
  states.edge_probability:
    values: [0.001, 0.01]
    phrase: "edges from {} a second"
    reason: it decides which states count as hubs

# Where the paper ran no test, or one that any clustering passes, a run must reach three quarters of its
# percentage. In `paper_tests`, that there are states is the paper's dip test in every animal.
claims:
  variance:
    analysis: states
    kind: effect
    statement: A few components hold most of an animal's variance
    paper_value: About 70% of the variance
    figure: variance
    needs: [search]
    tests:
      - {table: tests, where: {question: variance}, expect: positive}
    paper_tests:
      - table: tests
        where: {question: variance}
        expect: size
        size: {words: "{} of the variance", unit: "%", published: 70, column: magnitude, at_least: 52.5}
    min_subjects: 6
  multimodal:
    analysis: states
    kind: effect
    statement: The spectra have several modes in each animal
    paper_value: 8 clusters, and p < 0.001 by the dip test
    figure: subjects
    needs: [search]
    tests:
      - {table: tests, where: {question: multimodality}, expect: positive}
    paper_tests:
      - table: tests
        where: {question: multimodality}
        expect: significant
        size: {words: "modes in {} of the animals", unit: "%", published: 100, column: magnitude}
  agreement:
    analysis: states
    kind: effect
    statement: There are states, and they agree between animals
    paper_value: An agreement of about 60% (p < 0.001 against random centroids)
    figure: agreement
    needs: [search]
    tests:
      - {table: tests, where: {question: agreement}, expect: positive}
      - {table: tests, where: {question: cohort_modes}, expect: positive}
    paper_tests:
      - table: tests
        where: {question: agreement}
        expect: positive
        size: {words: "an agreement of {}", unit: "%", published: 60, column: magnitude, at_least: 45}
      - {table: tests, where: {question: random_labels}, expect: positive}
      - {table: tests, where: {question: excess_windows}, expect: positive}
      - {table: tests, where: {question: multimodality}, expect: significant}
    min_subjects: 2
    min_subjects_paper: 2
  slow:
    analysis: states
    kind: effect
    statement: There are states, and the spectrum changes slowly where it stays most
    paper_value: Shown in figure S8
    figure: density
    needs: [search]
    tests:
      - {table: tests, where: {question: slowness}, expect: negative}
      - {table: tests, where: {question: cohort_modes}, expect: positive}
    paper_tests:
      # Figure S8 shows it at each of three doses.
      - table: tests
        where: {question: slowness}
        expect: size
        size: {words: "dense places are slower at {} of the doses", unit: "%", published: 100, column: magnitude, at_least: 75}
      - {table: tests, where: {question: multimodality}, expect: significant}
    min_subjects: 6
  hubs:
    analysis: states
    kind: effect
    statement: There are states, and hubs on the way to waking are visited more
    paper_value: Two hubs; all other states had a centrality of 0
    figure: network
    needs: [search]
    tests:
      - {table: tests, where: {question: hubs}, expect: positive}
      - {table: tests, where: {question: cohort_modes}, expect: positive}
    paper_tests:
      # The paper's two, give or take one. With more, hubs would not be the exception among its eight states.
      - table: tests
        where: {question: hub_count}
        expect: size
        size: {words: "{} hubs", published: 2, column: magnitude, at_least: 1, at_most: 3}
      - table: tests
        where: {question: hubs}
        expect: size
        size: {words: "{} of the hubs are visited more than the other states", unit: "%", published: 100, column: magnitude, at_least: 75}
      - {table: tests, where: {question: multimodality}, expect: significant}
    min_subjects: 6
  waking:
    analysis: states
    kind: effect
    statement: Animals wake in one state, more often than its share of the time predicts
    paper_value: About 95% of the wakings
    figure: sequence
    needs: [search]
    tests:
      - {table: tests, where: {question: waking}, expect: positive}
    paper_tests:
      - table: tests
        where: {question: waking}
        expect: size
        size: {words: "{} of the wakings in one state", unit: "%", published: 95, column: magnitude, at_least: 71.25}
  walk:
    analysis: states
    kind: control
    statement: A random walk rarely arrives at the awake state
    paper_value: Walks arrived only from nearby starts
    figure: walk
    tests:
      - {table: walk, where: {question: arrival}, expect: negative}
    paper_tests:
      # The paper saw no arrival from afar, which we take as the farther half of the starts. We allow 1 in 20.
      - table: walk
        where: {question: arrival}
        expect: size
        size: {words: "{} of the walks from afar arrive", unit: "%", published: 0, column: magnitude, at_most: 5}
    needs: [search, walk]
  breathing:
    analysis: states
    kind: control
    statement: Breathing is steady within a dose
    paper_value: No significant change (F = 0.672, 19 degrees of freedom, p = 0.83)
    figure: respiration
    tests:
      # A drift of a tenth of the rate, either way, must be ruled out.
      - {table: tests, where: {question: breathing_drift}, expect: negligible, margin: 10}
    paper_tests:
      - table: tests
        where: {question: breathing}
        expect: not_significant
        size: {words: "F {}", published: 0.672}
    needs: [respiration]
    min_subjects: 6
    min_subjects_paper: 2

panels:
  1D: {shows: "When random walks reach the awake state, and when the animals woke", figure: walk}
  2C / 3A: {shows: The variance that the components hold, figure: variance}
  3B: {shows: The density of all windows in the first two components, figure: pooled_density}
  3C: {shows: The states in three components, figure: clusters}
  4A: {shows: The spectrum of each state, figure: state_spectra}
  4B: {shows: "The probabilities of transition, on a logarithmic scale", figure: network}
  4C: {shows: The network of states in the space of the components, figure: network}
  S2A: {shows: The covariance of the steps between spectra, figure: steps}
  S2B: {shows: The variance that the steps' components hold, figure: steps}
  S2C: {shows: The steps' autocorrelation at each frequency, figure: steps}
  S2D: {shows: The steps' distribution in their components 1 and 2, figure: step_density}
  S2E: {shows: The steps' distribution in their components 2 and 3, figure: step_density}
  S2F: {shows: The steps' distribution in their components 3 and 4, figure: step_density}
  S2G: {shows: The steps' distribution in their components 4 and 5, figure: step_density}
  S2H: {shows: The steps' distribution in their components 5 and 6, figure: step_density}
  S2I: {shows: The steps' distribution in their components 6 and 7, figure: step_density}
  S3A: {shows: "The traces over the whole time at one dose, up to an hour", figure: transitions}
  S3B: {shows: "An abrupt change in burst-suppression, enlarged", figure: transitions}
  S3C: {shows: An abrupt rise of gamma, figure: transitions}
  S3D: {shows: A switch from delta to theta, figure: transitions}
  S4A: {shows: The variance in each animal's own components, figure: variance}
  S4B: {shows: How well each animal's distances agree in its own and the shared components, figure: distances}
  S4C: {shows: The distances in the own against those in the shared components, figure: distances}
  S5A: {shows: Each animal's density in the first two components, figure: subjects}
  S5B: {shows: "Each animal's second component, with the test for modes", figure: subjects}
  S5C: {shows: The agreement of the states between animals, figure: agreement}
  S6: {shows: The Hamming distances with real and with random centroids, figure: agreement}
  S7A: {shows: The dwell times in each state, figure: dwelling}
  S7B: {shows: The number of visits to each state, figure: dwelling}
  S8 position: {shows: The occupancy at each dose, figure: density}
  S8 velocity: {shows: The speed at each dose, figure: density}
  S8 overlay: {shows: Occupancy in red over speed in green, figure: density}
  S9: {shows: "The centrality of each state, and each animal's transitions", figure: [network, subject_transitions]}
  Movie S1: {shows: "The states in three components, turning", figure: clusters_film}
  Movie S2: {shows: "The network of states, turning", figure: network_film}
