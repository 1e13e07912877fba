"""Simulated CIFTI runs and Neurotycho folders."""
