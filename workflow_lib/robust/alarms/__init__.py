"""ROBUST's verdict on a monitor's alarm."""
