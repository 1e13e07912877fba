"""The settings, the input checks, what each recording will get, and what the rules ask for."""
