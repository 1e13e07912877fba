"""The false-positive rate and the power of each test, on noise made from the real recordings."""
