from hypnoflow.burst.findings.cohort import cohort_table


def test_a_subject_counts_once_unless_the_column_differs_between_its_runs():
    columns = ("subject", "sex", "age", "dose")
    cells = [("a", "F", "20", "2"), ("a", "F", "20", "4"), ("b", "F", "30", "3"), ("c", "M", "n/a", "1,5")]
    table = cohort_table([dict(zip(columns, row, strict=True)) for row in cells]).set_index("characteristic")
    assert table.loc[["subjects", "runs"], "n"].tolist() == [3, 4]
    assert table.loc["sex", ["level", "n"]].to_numpy().tolist() == [["F", 2], ["M", 1]]
    described = table.loc[["age", "dose"], ["unit", "n", "mean", "minimum", "maximum"]]
    assert described.to_numpy().tolist() == [["subject", 2, 25, 20, 30], ["run", 4, 2.625, 1.5, 4]]


def test_a_cohort_without_an_analysed_run_counts_none():
    assert cohort_table([])["n"].tolist() == [0, 0]
