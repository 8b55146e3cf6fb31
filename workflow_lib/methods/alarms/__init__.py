"""Whether a monitor's alarm is false."""
