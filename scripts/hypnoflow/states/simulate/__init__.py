"""Simulated rats, written as EDF files with tables of events."""
