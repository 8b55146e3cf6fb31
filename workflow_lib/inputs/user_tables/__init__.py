"""The small tables that users bring beside their records: labels and exclusions."""
