"""The kernels applied to one recording with its settings."""
