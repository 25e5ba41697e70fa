"""The physics says what it returns. An override may leave that to the method that it overrides."""

import inspect
import pkgutil
from functools import cached_property
from importlib import import_module

import pytest


def members(module):
    for name, thing in vars(module).items():
        if (
            not name.startswith("_")
            and callable(thing)
            and getattr(thing, "__module__", None) == module.__name__
        ):
            # A dataclass without a docstring is given its signature as one.
            yield name, thing.__doc__ and not thing.__doc__.startswith(f"{name}(")
            for inner, value in vars(thing).items() if inspect.isclass(thing) else ():
                if not inner.startswith("_") and isinstance(
                    value, type(members) | property | cached_property | classmethod
                ):
                    inherited = [getattr(base, inner) for base in thing.__mro__ if inner in vars(base)]
                    yield f"{name}.{inner}", any(each.__doc__ for each in inherited)


@pytest.mark.parametrize("layer", ["station", "scattering", "optics", "feeds", "patterns", "numerics"])
def test_every_public_function_and_class_has_a_docstring(layer):
    package = import_module(f"solver.{layer}")
    modules = [
        import_module(each.name) for each in pkgutil.walk_packages(package.__path__, f"solver.{layer}.")
    ]
    found = {f"{module.__name__}.{name}": said for module in modules for name, said in members(module)}
    assert len(found) > 10
    assert [name for name, said in found.items() if not said] == []
