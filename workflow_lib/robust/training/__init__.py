"""Training the networks of `heart` and `recognition`. Nothing here runs when a record is tracked."""
