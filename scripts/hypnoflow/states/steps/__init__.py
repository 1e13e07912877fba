"""What the rules call: load, call kernels, save."""
