"""Figures from the saved tables and maps."""
