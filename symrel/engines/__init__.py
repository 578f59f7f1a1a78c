"""An event and an algebra in, the weights of the event and of its complement out."""
