"""The names under which a recording's notes tell why a result is n/a. Some names cover several results."""

SINGLE_TRIALS = "spectrum, power, ITPC, connectivity, shams and similarity of halves"
WAVELETS = "power, ITPC and connectivity"
RESPONSE_TEST = "test of the mean responses"
SUBGROUP = "contrasts in a subgroup"
AFTER_TRAINS = "baseline of trains"
"""The comparison in condition_tests.tsv of the whisker after trains with the time before them."""
_WITHIN = {
    "spectrum": (SINGLE_TRIALS,),
    "similarity of halves": (SINGLE_TRIALS,),
    "sham responses": (SINGLE_TRIALS,),
    "whisker control": (SINGLE_TRIALS,),
    "power": (SINGLE_TRIALS, WAVELETS),
    "connectivity": (SINGLE_TRIALS, WAVELETS),
    "HF power": (SINGLE_TRIALS, WAVELETS),
    "ITPC drop time": (SINGLE_TRIALS, WAVELETS),
    "OFF period": (SINGLE_TRIALS, WAVELETS, "HF power"),
    "late HF rise": (SINGLE_TRIALS, WAVELETS, "HF power"),
    "slow RMS": (SINGLE_TRIALS, "slow component"),
}


def names_covering(result: str) -> tuple[str, ...]:
    """Return the names of which any one, if it is n/a, takes this result with it. The widest comes first."""
    return (*_WITHIN.get(result, ()), result)
