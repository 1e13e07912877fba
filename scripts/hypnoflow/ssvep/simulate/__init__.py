"""Simulated flies, written as Open Ephys recordings with videos."""
