"""One thin entry point per workflow rule: read, call, write."""
