"""One sequence of heartbeats, decided from every channel at once (docs/heartbeats.md)."""
