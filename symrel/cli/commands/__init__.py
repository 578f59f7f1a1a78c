"""The commands. Each asks one question of the library, and hands the answer to `output`."""

from symrel.cli.commands import exact, files, planning, sensitivity, sets

__all__ = ["exact", "files", "planning", "sensitivity", "sets"]
