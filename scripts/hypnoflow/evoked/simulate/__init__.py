"""Simulated rats, written as Open Ephys recordings."""
