"""The basics that every layer uses: errors, the settings base class, notes, seeds and safe writing."""
