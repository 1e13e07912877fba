"""Burst-suppression in BOLD fMRI, found without EEG and mapped (Sirmpilatze et al. 2022)."""
