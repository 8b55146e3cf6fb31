"""Planning, storage and provenance of workflow jobs."""
