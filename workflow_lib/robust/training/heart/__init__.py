"""Training the networks that weigh the evidence for a heartbeat."""
