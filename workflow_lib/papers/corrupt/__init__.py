"""Artifact and noise models, and their schedule."""
