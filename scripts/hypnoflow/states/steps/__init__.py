"""What the rules call. A step loads, calls and saves."""
