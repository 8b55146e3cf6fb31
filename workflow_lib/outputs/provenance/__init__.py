"""Where a number came from: recording it, tracing it and checking it."""
