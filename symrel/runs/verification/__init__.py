"""Checking a numeric engine against exact answers."""
