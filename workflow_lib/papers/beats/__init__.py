"""Pulse onsets, QRS detection and beat features."""
