"""Arguments in, output out; no mathematics."""
