"""The commands. Each asks one question of the library, and hands the answer to `output`."""

# The help lists them in the order in which they are imported.
# isort: off
from symrel.cli.commands import overview, files, exact, sets, sensitivity, planning, families, runs

__all__ = ["exact", "families", "files", "overview", "planning", "runs", "sensitivity", "sets"]
