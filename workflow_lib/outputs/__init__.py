"""What is stored, shown and audited."""
