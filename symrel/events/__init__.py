"""What can happen to a network."""
