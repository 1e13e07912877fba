"""From raw brain recordings to statistics and figures."""
