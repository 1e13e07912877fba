"""The group: its tables, its tests and the methods text."""
