"""Slow waves that cross the cortex along its hierarchy, in fMRI and band power (Gu et al. 2020)."""
