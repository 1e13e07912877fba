"""Speed and memory, which the tests leave unmeasured."""
