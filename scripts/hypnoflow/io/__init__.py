"""Readers that turn raw formats into the workflow's common formats, and writers for those."""
