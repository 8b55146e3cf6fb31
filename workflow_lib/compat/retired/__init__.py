"""What earlier releases offered and pulsefuse itself no longer calls. It is reached through `moved`."""
