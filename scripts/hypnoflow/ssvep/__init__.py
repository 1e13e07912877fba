"""Steady-state responses to flicker: tagged power and coherence, with two models (Cohen et al. 2016)."""
