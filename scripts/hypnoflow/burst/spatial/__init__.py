"""Kernels that bring raw runs into one space."""
