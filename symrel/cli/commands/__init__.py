"""The commands. Each asks one question of the library, and hands the answer to `output`."""

from symrel.cli.commands import exact, files, sensitivity, sets

__all__ = ["exact", "files", "sensitivity", "sets"]
