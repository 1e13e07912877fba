"""Simulated cohorts, written as BIDS folders with a phantom template."""
