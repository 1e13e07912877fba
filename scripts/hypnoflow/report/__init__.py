"""The results page and the tables that sum up a dataset."""
