"""The number systems that engines compute in."""
