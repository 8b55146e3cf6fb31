"""Artifact recognition, and the per-second evidence that ROBUST and SMOOTH read."""
