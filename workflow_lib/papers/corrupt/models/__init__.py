"""One module per ABP artifact, and the pieces that they share."""
