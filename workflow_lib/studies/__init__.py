"""The papers' experiments, on arrays."""
