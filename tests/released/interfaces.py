"""The routes, the library, the commands and the settings, each described as a JSON Schema.

Whatever has names is an object's `properties`, and what a caller must give is `required`. So one comparison,
`breaches`, serves them all.
"""

import ast
import importlib
import inspect
import os
import pkgutil
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints
from unittest import mock

import typer
from pydantic import BaseModel, TypeAdapter
from pydantic_core import to_jsonable_python

import solver
import solver.schema
from service.cli import app
from service.settings import Settings

PROSE = {"title", "description", "examples", "deprecated"}


def routes(openapi):
    """What each route takes, and what it answers."""
    takes, answers = {}, {}
    for path, methods in openapi["paths"].items():
        for method, operation in methods.items():
            route = f"{method.upper()} {path}"
            takes[route] = _taken(operation) | {"operationId": operation["operationId"]}
            answers[route] = _object(dict(_answered(operation)))
    models = {name: _bare(each) for name, each in openapi["components"]["schemas"].items()}
    return {"takes": _object(takes), "answers": _object(answers), "models": models}


def _taken(operation):
    given = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", [])}
    schemas = {name: _bare(each["schema"]) for name, each in given.items()}
    if body := operation.get("requestBody"):
        given["body"] = body
        schemas["body"] = _object({media: _bare(each["schema"]) for media, each in body["content"].items()})
    return _object(schemas, [name for name, each in given.items() if each.get("required")])


def _answered(operation):
    for status, answer in operation["responses"].items():
        for media, each in answer.get("content", {"": {}}).items():
            yield f"{status} {media}".strip(), _bare(each.get("schema", {}))
        for name, each in answer.get("headers", {}).items():
            yield f"{status} header {name}", _bare(each["schema"])


def _bare(schema):
    """Without its prose, and with a reference as the model's name."""
    if isinstance(schema, list):
        return [_bare(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    bare = {key: each for key, each in schema.items() if key not in PROSE | {"discriminator"}}
    for key, each in bare.items():
        if key == "properties":
            bare[key] = {name: _bare(field) for name, field in each.items()}
        elif key == "$ref":
            bare[key] = each.rpartition("/")[2]
        elif key not in ("default", "const", "enum"):
            bare[key] = _bare(each)
    return bare


def _object(properties, required=()):
    return {"properties": properties} | ({"required": list(required)} if required else {})


def library_names():
    """For each public module, the public names that it defines or lists in `__all__`."""
    inner = [each.name for each in pkgutil.walk_packages(solver.schema.__path__, "solver.schema.")]
    front = ["dishforge"] if Path(solver.__file__).parents[1].joinpath("dishforge").is_dir() else []
    modules = map(importlib.import_module, [*front, "solver", "solver.schema", *inner])
    return {module.__name__: sorted(_public_names(module)) for module in modules}


def _public_names(module):
    defined = set()
    for statement in ast.parse(inspect.getsource(module)).body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            defined.add(statement.name)
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            names = [each for each in ast.walk(statement) if isinstance(each, ast.Name)]
            defined |= {each.id for each in names if isinstance(each.ctx, ast.Store)} & vars(module).keys()
    return {name for name in defined if not name.startswith("_")} | {*getattr(module, "__all__", [])}


def library(names):
    """Those of `names` that can be imported, wherever they are now defined."""
    modules = {}
    for path, wanted in names.items():
        module = importlib.import_module(path)
        found = {name: _described(getattr(module, name)) for name in wanted if hasattr(module, name)}
        modules[path] = _object(found)
    return _object(modules)


def _described(thing):
    if get_origin(thing) is Literal:
        return {"enum": list(get_args(thing))}
    if inspect.isclass(thing) and not get_origin(thing) and _is_ours(thing):
        return _class(thing)
    return _signature(thing) | {"type": "function"} if inspect.isroutine(inspect.unwrap(thing)) else {}


def _is_ours(cls):
    return cls.__module__.startswith(("solver.", "service.", "dishforge."))


def _class(cls):
    """Its members, its bases, and as `()` the arguments that make one."""
    ours = [each for each in cls.__mro__ if _is_ours(each)]
    names = sorted({name for each in ours for name in vars(each) if not name.startswith(("_", "model_"))})
    members = {name: _described(getattr(cls, name, None)) for name in names}
    bases = [each for each in cls.__mro__[1:-1] if _is_ours(each) or each.__module__ == "builtins"]
    members |= {f"is a {each.__name__}": {} for each in bases if not each.__name__.startswith("_")}
    if issubclass(cls, BaseModel):
        members["()"] = _fields(cls)
    elif inspect.isfunction(cls.__init__) or inspect.isfunction(cls.__new__):
        members["()"] = _signature(cls)
    return _object(members)


def _fields(model):
    fields = model.model_fields
    required = [name for name, field in fields.items() if field.is_required()]
    return _object(
        {
            name: _default(field.get_default(call_default_factory=True))
            if name not in (*required, "solver_version")
            else {}
            for name, field in fields.items()
        },
        required,
    )


def _signature(function):
    arguments, required = {}, []
    given = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, each in enumerate(given):
        name = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, each.name)
        arguments[name] = {"position": position} if each.kind <= each.POSITIONAL_OR_KEYWORD else {}
        if each.default is not each.empty:
            arguments[name] |= _default(each.default)
        elif name == each.name:
            required.append(name)
    return _object(arguments, required)


def _default(value):
    return {"default": to_jsonable_python(value, fallback=lambda each: type(each).__name__)}


def commands(command=None):
    """The `dishforge` command's arguments by position, its options by each spelling, and its subcommands."""
    command = command or typer.main.get_command(app)
    found, required = {}, []
    positional = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        if getattr(each, "hidden", False):
            continue
        names = [f"argument {positional.index(each) + 1}"] if each in positional else each.opts
        found |= dict.fromkeys([*names, *each.secondary_opts], _option(each, command))
        required += names * each.required
    found |= {name: commands(each) for name, each in getattr(command, "commands", {}).items()}
    return _object(found, required)


def _option(option, command):
    annotation = get_type_hints(command.callback)[option.name]
    facts = {
        "minimum": getattr(option, "min", None),
        "maximum": getattr(option, "max", None),
        "default": to_jsonable_python(option.default),
    }
    kinds = _bare(TypeAdapter(annotation).json_schema())
    return kinds | {name: fact for name, fact in facts.items() if fact is not None}


def settings():
    """Each by the name of its variable, with the default that a user whose home is `~` gets."""
    with mock.patch.dict(os.environ, clear=True), mock.patch.object(Path, "home", return_value=Path("~")):
        defaults = Settings().model_dump(mode="json", by_alias=True)
    prefix = Settings.model_config["env_prefix"]
    fields = Settings.model_json_schema()["properties"]
    return _object(
        {(prefix + name).upper(): _bare(each) | {"default": defaults[name]} for name, each in fields.items()}
    )
