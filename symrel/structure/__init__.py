"""Graph algorithms with no probabilities."""
