"""The commands. Each asks one question of the library, and hands the answer to `output`."""

from symrel.cli.commands import exact, families, files, planning, runs, sensitivity, sets

__all__ = ["exact", "families", "files", "planning", "runs", "sensitivity", "sets"]
