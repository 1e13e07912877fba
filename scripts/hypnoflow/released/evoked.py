"""The lists of columns, the glossary and the presentation of `evoked`, from its table of measures."""

from hypnoflow.evoked.plan import parts, result_columns
from hypnoflow.evoked.plan.measures import MEASURES, Role
from hypnoflow.evoked.plan.pcist_settings import CountingSettings, ShamSettings
from hypnoflow.study.glossary import Use
from hypnoflow.study.presentation import presentation_of

GLOSSARY = MEASURES
PRESENTATION = presentation_of("evoked")

LABELS = MEASURES.labels(Use.COMPARED)
HEADLINE = MEASURES.labels(Role.MAIN)
FURTHER = {name: label for name, label in LABELS.items() if name not in HEADLINE}
PER_BAND = {
    pattern: label.replace(", {}", "")
    for pattern, label in MEASURES.labels(Role.PER_BAND, band=["{}"]).items()
}
OF_CONTROLS = MEASURES.labels(Use.CONTROLLED)
FACTS = tuple(MEASURES.names(Use.FACT))
CHANNEL_FACTS = tuple(MEASURES.names(Role.OF_CHANNEL))
OF_RECORDINGS_ALONE = tuple(MEASURES.names(Role.OF_RECORDING))
OF_OTHER_TABLES = parts.OF_OTHER_TABLES
RESPONSE_TESTS = result_columns.RESPONSE_TESTS
GLOBAL_FIELD = result_columns.GLOBAL_FIELD
FieldColumns = result_columns.FieldColumns
measure_columns = result_columns.measure_columns
control_columns = result_columns.control_columns
PCIST_KEYS_OF_SHAMS = tuple(ShamSettings.model_fields)
PCIST_KEYS_OF_COUNTS = tuple(CountingSettings.model_fields)
