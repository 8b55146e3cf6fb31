"""Signal quality indices."""
