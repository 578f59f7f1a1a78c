"""The entry point of the `symrel` command."""

import io
import logging
import sys

from symrel.cli import commands  # noqa: F401  (importing registers them)
from symrel.cli.app import app


def main() -> None:
    """Run the command line."""
    # SymPy prints integers with `str`. Input has its own limit on digits.
    sys.set_int_max_str_digits(0)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    logging.basicConfig(format="symrel: note: %(message)s")
    app(prog_name="symrel")
