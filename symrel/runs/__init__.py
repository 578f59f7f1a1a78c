"""Many computations in one go: checks of other engines, and batches."""
