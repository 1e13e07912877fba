"""The loudness of a recording: the smallest analysis that the workflow can run."""
