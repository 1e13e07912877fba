import pandas as pd

from hypnoflow.core.notes import Notes
from hypnoflow.ssvep.findings.effects import roles_of
from hypnoflow.ssvep.plan.settings import StatisticsSettings

RECORDINGS = pd.DataFrame(
    {"subject": "fly", "condition": ["Air", "low", "high", "recovery"], "dose": ["0", "0.1", "0.6", "0"]}
)


def test_the_drug_is_the_highest_dose():
    roles = roles_of(RECORDINGS, StatisticsSettings(control="air"), Notes())
    assert roles.tolist() == ["control", "other", "drug", "recovery"]


def test_without_a_control_the_effects_are_unavailable():
    assert set(roles_of(RECORDINGS, StatisticsSettings(), notes := Notes())) == {"other"}
    assert "ssvep.control is not set" in notes.unavailable["drug effects"]
