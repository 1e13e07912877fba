"""Signal-processing kernels that several analyses use: arrays in, arrays out."""
