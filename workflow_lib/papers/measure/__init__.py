"""From a recording, chunk by chunk, to beats, quality and per-second measurements."""
