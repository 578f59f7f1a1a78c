"""Weighted sums of events: their means, and what each part contributes."""
