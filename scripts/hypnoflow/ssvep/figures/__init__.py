"""Figures of saved results. Nothing here computes a statistic."""
