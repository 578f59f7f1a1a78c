"""Symbolic, exact network reliability.

The public names are listed in `__init__.pyi`. Each is imported on first use, so that a script loads
only what it asks for.
"""

import lazy_loader as _lazy_loader

__version__ = "0.2.0"

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
