"""What several steps share: opening a task's records, models and corruptions."""
