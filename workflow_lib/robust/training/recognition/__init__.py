"""Training the recogniser of artifacts in the arterial pressure."""
