"""Another name for `solver.schema`. Type checkers read this file; Python finds that very package."""

import sys
from importlib import import_module
from pkgutil import iter_modules

import solver.schema
from solver.schema import *  # noqa: F403

sys.modules[__name__] = solver.schema
# Under a second name each module would be loaded anew, with classes that the solver does not know.
for _module in iter_modules(solver.schema.__path__):
    sys.modules[f"{__name__}.{_module.name}"] = import_module(f"solver.schema.{_module.name}")
