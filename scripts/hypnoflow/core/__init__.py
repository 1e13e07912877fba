"""What every layer stands on: errors, the settings base, notes, seeds and safe writing."""
