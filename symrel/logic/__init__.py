"""Boolean algebra with no graphs."""
