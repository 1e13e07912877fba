"""Statistical kernels that several analyses use: arrays in, numbers out."""
