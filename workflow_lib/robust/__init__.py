"""Our own methods, ROBUST and SMOOTH, and their verdict on an alarm. None of this is in the papers."""
