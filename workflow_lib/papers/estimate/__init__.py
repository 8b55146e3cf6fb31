"""Methods that turn per-second measurements into estimates."""
