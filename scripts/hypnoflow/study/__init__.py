"""What the user describes: config, presets, contrasts, claims and the recordings sheet."""
