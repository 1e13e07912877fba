"""Raw formats in, common formats out."""
