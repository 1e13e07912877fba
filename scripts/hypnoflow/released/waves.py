"""The lists of columns, the glossary and the presentation of `waves`, from its table of measures."""

from typing import Any

from hypnoflow.study.glossary import Use
from hypnoflow.waves.measures.record import CONTROLS as CONTROLS
from hypnoflow.waves.plan.analysis import ANALYSIS
from hypnoflow.waves.plan.measures import MEASURES, WavesUse

Row = dict[str, Any]
VOXELS_EACH = 12
GLOSSARY, PRESENTATION = MEASURES, ANALYSIS.presentation
LABELS, OF_CONTROLS = MEASURES.labels(Use.COMPARED), MEASURES.labels(Use.CONTROLLED)
FACTS, OF_CENSORING = tuple(MEASURES.names(Use.FACT)), tuple(MEASURES.names(WavesUse.CENSORING))
ALONG = MEASURES.names(WavesUse.ALONG)
OF_SEGMENTS, OF_TESTS, OF_PROFILES, OF_SUBJECTS, OF_HIERARCHIES, AROUSAL_COLUMNS = map(
    MEASURES.columns_of, ("segments", "tests", "profiles", "subject_profiles", "hierarchies", "arousal")
)
