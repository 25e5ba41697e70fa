"""How a program written for one JSON Schema could fail against a later one. Additions are no breach."""

import math

LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
RESTRICTIONS = ("pattern", "format", "multipleOf", "uniqueItems")
FIXED = ("default", "position", "operationId")
INNER = ("items", "additionalProperties", "propertyNames")


def breaches(old, new, old_models=None, new_models=None, answer=False):
    """A sentence for each. A `$ref` names one of the models. `answer` says that the program reads this."""
    return list(dict.fromkeys(_Comparison(old_models, new_models, answer).of(old, new, "")))


class _Comparison:
    def __init__(self, old_models, new_models, answer):
        self._old_models, self._new_models, self._answer = old_models, new_models, answer
        self._of_models = {}

    def of(self, old, new, path):
        # The version is the one default that each release must change.
        for key in () if path.endswith("/solver_version") else FIXED:
            if key in old and not (key in new and _holds(new[key], old[key])):
                yield f"{path}: {key} was {old[key]!r}, and is {new.get(key, 'gone')!r}"
        olds, news = _forms(old, self._old_models), _forms(new, self._new_models)
        for name, form in olds:
            rivals = [each for each in news if _same_sort(form, each[1])]
            found = [self._of_forms(name, form, *each, path) for each in rivals]
            yield from min(found, key=len, default=[f"{path}: {name or form.get('type')} is gone"])
        if self._answer and all("type" in form for _, form in olds):
            types = {form["type"] for _, form in olds}
            types |= {"integer"} if "number" in types else set()
            for kind in {form.get("type", "anything") for _, form in news} - types:
                yield f"{path}: may now be {kind}"

    def _of_forms(self, old_name, old, new_name, new, path):
        if not (old_name and new_name):
            return [*self._of_values(old, new, path), *self._of_parts(old, new, path)]
        if (pair := (old_name, new_name)) not in self._of_models:
            self._of_models[pair] = []  # for a model that holds itself
            self._of_models[pair] = self._of_forms(None, old, None, new, old_name)
        return self._of_models[pair]

    def _of_values(self, old, new, path):
        for keys, sign in ((LOWER, 1), (UPPER, -1)):
            if _bound(new, keys, sign) > _bound(old, keys, sign):
                yield f"{path}: narrowed to { ({key: new[key] for key in keys if key in new}) }"
        if _values(new) is not None:
            lost = [each for each in _values(old) or ["any other value"] if each not in _values(new)]
            yield from (f"{path}: {each!r} is gone" for each in lost)
        for key in RESTRICTIONS:
            if key in new and new[key] != old.get(key):
                yield f"{path}: {key} is now {new[key]!r}"

    def _of_parts(self, old, new, path):
        fields = new.get("properties", {})
        for name, field in old.get("properties", {}).items():
            if name not in fields:
                yield f"{path}/{name} is gone"
                continue
            yield from self.of(field, fields[name], f"{path}/{name}")
            if self._answer and _always_there(old, name) and not _always_there(new, name):
                yield f"{path}/{name} is not always there"
        if not self._answer:
            added = [name for name in new.get("required", []) if name not in old.get("required", [])]
            yield from (f"{path}/{name} is now required" for name in added)
        for key in INNER:
            was, now = old.get(key, True), new.get(key, True)
            if now is False and was is not False:
                yield f"{path}: {key} are refused"
            elif was is not False and (was, now) != (True, True):
                yield from self.of(*({} if each is True else each for each in (was, now)), f"{path}/*")
        for index, item in enumerate(old.get("prefixItems", [])):
            now = new.get("prefixItems", [])[index:] or [new.get("items", {})]
            yield from self.of(item, now[0], f"{path}/{index}")


def _forms(schema, models, name=None):
    """The alternatives that a schema allows, each with its model's name if it has one."""
    if "$ref" in schema:
        return _forms(models[schema["$ref"]], models, schema["$ref"])
    if isinstance(schema.get("type"), list):
        return [(name, schema | {"type": each}) for each in schema["type"]]
    if union := schema.get("anyOf") or schema.get("oneOf"):
        bounds = {key: schema[key] for key in (*LOWER, *UPPER) if key in schema}
        forms = [form for each in union for form in _forms(each, models)]
        return [(model, form if form.get("type") == "null" else form | bounds) for model, form in forms]
    return [(name, schema)]


def _same_sort(old, new):
    """Whether the type is the same or wider, and a tagged model has the same tag."""
    was, now = old.get("type"), new.get("type")
    tags = [
        (field["const"], _values(new.get("properties", {}).get(name, {})))
        for name, field in old.get("properties", {}).items()
        if "const" in field
    ]
    fits = now == was or (now is None and was != "function") or (was, now) == ("integer", "number")
    return fits and all(values is None or tag in values for tag, values in tags)


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")


def _bound(schema, keys, sign):
    """Greater for a tighter bound."""
    bounds = [(sign * schema[key], key.startswith("exclusive")) for key in keys if key in schema]
    return max(bounds, default=(-math.inf, False))


def _always_there(model, name):
    """The service writes out a field that has its default."""
    return name in model.get("required", []) or "default" in model["properties"][name]


def _holds(new, old):
    """Equal, but that a model which is a default may have gained fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and _holds(new[key], each) for key, each in old.items())
    return new == old
