"""A store's keys as JSON and back, and what a service answers about the jobs in it."""

import re
from base64 import b64decode, b64encode
from html import unescape

from tests.released.figures import abridged

API_KEY = "the-key-that-posted-these-jobs"
FORMATS = {
    "result": ["csv"],
    "pattern": ["json", "csv", "cut", "grd", "ffd", "stk", "nsma", "msi"],
    "geometry": ["json", "csv", "rsf", "sfc", "dxf", "stl"],
}
GEOMETRY_STEP = "&step_mm=100"
LARGEST_FILE_BYTES = 500_000
"""A larger one would slow the tests, and each format is written for some smaller job too."""
OF_LIVE_WORKERS = {"dishforge:workers", "dishforge:reaper"}


def dump(redis):
    """The keys by their type."""
    read = {
        "string": lambda key: _text(redis.get(key)),
        "hash": lambda key: {name.decode(): _text(each) for name, each in redis.hgetall(key).items()},
        "list": lambda key: [each.decode() for each in redis.lrange(key, 0, -1)],
        "set": lambda key: sorted(each.decode() for each in redis.smembers(key)),
        "zset": lambda key: {name.decode(): at for name, at in redis.zrange(key, 0, -1, withscores=True)},
    }
    keys = {kind: {} for kind in read}
    for key in sorted({each.decode() for each in redis.scan_iter()} - OF_LIVE_WORKERS):
        kind = redis.type(key).decode()
        keys[kind][key] = read[kind](key)
    return keys


def restore(redis, keys):
    write = {
        "string": lambda key, value: redis.set(key, _bytes(value)),
        "hash": lambda key, value: redis.hset(key, mapping={name: _bytes(value[name]) for name in value}),
        "list": lambda key, value: redis.rpush(key, *value),
        "set": lambda key, value: redis.sadd(key, *value),
        "zset": redis.zadd,
    }
    for kind, values in keys.items():
        for key, value in values.items():
            write[kind](key, value)


def _text(content):
    try:
        return content.decode()
    except UnicodeDecodeError:
        return {"base64": b64encode(content).decode()}


def _bytes(text):
    return b64decode(text["base64"]) if isinstance(text, dict) else text.encode()


def paths_of(api, job):
    """Everything that a job which has succeeded serves, besides its request and its result's JSON."""
    paths = ["sheet", "report", "pattern?source=subreflector"]
    for part, formats in FORMATS.items():
        for each in formats:
            step = GEOMETRY_STEP if part == "geometry" and each != "json" else ""
            paths.append(f"{part}?format={each}{step}")
    paths += [f"pattern?frequency_ghz={each}" for each in api.part(job, "sheet")["frequencies_ghz"][1:]]
    answers = {path: api.get(f"{job['links']['self']}/{path}") for path in paths}
    small = {path for path, each in answers.items() if len(each.content) < LARGEST_FILE_BYTES}
    return [path for path in paths if answers[path].is_success and (path in small or "format" not in path)]


def served(api, job, path):
    """What must stay of an answer: its type and its numbers, but not its wording."""
    answer = api.get(f"{job['links']['self']}/{path}")
    assert answer.status_code == 200, f"{path}: {answer.text}"
    facts = {"type": answer.headers["content-type"]}
    if path == "sheet":
        sheet = answer.json()
        numbers = re.findall(r"\d+\.\d+", " ".join(each["text"] for each in sheet["headlines"]))
        plots = [{"name": each["name"]} for each in sheet["plots"]]
        return facts | {"title": sheet["title"], "plots": plots, "headlines": dict.fromkeys(numbers, True)}
    if path == "report":
        page = unescape(answer.text)
        return facts | {"names_the_job": job["name"] in page, "has_plots": "<svg" in page or "<img" in page}
    if facts["type"] == "application/json":
        return facts | abridged(answer.json())
    if facts["type"] == "model/stl":
        return facts | {"triangles": int.from_bytes(answer.content[80:84], "little")}
    if facts["type"] == "image/vnd.dxf":
        return facts | {"ends": answer.text.split()[-1]}
    return facts | {"numbers": abridged(list(_numbers_in(answer.text)))}


def _numbers_in(text):
    """Of the lines that begin with one or with a surface's name, which leaves out headings and dates."""
    for line in re.findall(r"^(?: *-?\d|main|subreflector).*", text, re.MULTILINE):
        yield from map(float, re.findall(r"-?\d+\.?\d*(?:[eE][-+]?\d+)?", line))
