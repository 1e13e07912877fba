"""The shared look, and plots that several analyses draw."""
