"""Metastable spectral states, and the network of them that leads to waking (Hudson et al. 2014)."""
