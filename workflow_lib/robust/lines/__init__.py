"""One state for each arterial line and second, and what it means beside the other channels."""
