"""What each command does. `cli` imports one only when it is called, so that --help answers at once."""
