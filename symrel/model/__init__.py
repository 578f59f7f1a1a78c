"""Networks, their elements and exact probabilities."""
