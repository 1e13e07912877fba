"""Responses to brief stimulation: complexity, OFF periods and phase locking (Arena et al. 2021)."""
