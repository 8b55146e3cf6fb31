"""Records in delimited text."""
