from hypnoflow.waves.findings.principal_profile import split_halves


def test_halves_keep_a_subject_together_and_split_a_lone_subject_by_run():
    assert split_halves(["b", "a", "b", "c"]) == [1, 0, 1, 0]
    assert split_halves(["a", "a", "a"]) == [0, 1, 0]
    assert split_halves(["a"]) == [None]
