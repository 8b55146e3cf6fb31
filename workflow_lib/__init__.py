"""Robust blood pressure and heart rate from ICU waveforms."""
