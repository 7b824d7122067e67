"""What a program can see of popmatch. Run by the Python of release 0e35a48, this records it in that folder.

The tests make the same observations of the working tree. The record is never made again to suit a change.
"""

import dataclasses
import hashlib
import inspect
import json
import os
import random
import shutil
import tempfile
import warnings
from pathlib import Path

import numpy as np
from click.testing import CliRunner

import popmatch as pm
from popmatch._cli import cli

HERE = Path(__file__).resolve().parent
RECORD = HERE / "0e35a48"
WRITTEN = RECORD / "written"


def awkward_market():
    """Quotas on both sides, an empty list, and names that a spreadsheet or a CSV reader could mangle."""
    left = {
        "Zoë": ["Kiln, east", "=Loom"],
        'Al "Ace"': ["=Loom", "Kiln, east", "007"],
        "x;=1": ["007", "=Loom"],
        "'@home": ["007"],
        "x;'=1": ["007"],
        "李": [],
    }
    right = {
        "Kiln, east": ['Al "Ace"', "Zoë"],
        "=Loom": ["x;=1", "Zoë", 'Al "Ace"'],
        "007": ["x;'=1", "x;=1", 'Al "Ace"', "'@home"],
    }
    return pm.Market(
        pm.Side(left, capacity={'Al "Ace"': 2}, critical=["'@home"]),
        pm.Side(right, capacity={"007": 3}, minimum={"=Loom": 1}),
    )


def crowded_market():
    """Its minimums cannot all be met, so its certificates name a crowded group."""
    left = pm.Side({"a": ["x"], "b": ["x"], "c": ["x", "y"], "d": ["y", "z"]}, critical=["a", "b"])
    return pm.Market(left, pm.Side({"x": ["c", "b", "a"], "y": ["d", "c"], "z": ["d"]}, capacity={"z": 2}))


def numbered_market():
    return pm.Market({1: [10, 20], 2: [10]}, {10: [1, 2], 20: [1]})


def write_files():
    os.chdir(WRITTEN)
    for extension in ("json", "csv", "tsv", "xlsx"):
        pm.write(awkward_market(), f"awkward.{extension}")
        run(f"solve awkward.json -o matching.{extension} --certificate certificate.json")
    pm.write(crowded_market(), "crowded.txt")
    run("solve crowded.txt --goal minimal --certificate crowded_certificate.json")
    run("edge crowded.txt --pair b x -o crowded_witness.json")
    run("check crowded.txt --matching crowded_witness.json -o crowded_verdict.json")
    pm.write(numbered_market(), "numbered.json")
    pm.write(pm.solve(numbered_market()), "numbered_matching.json")
    pm.solve(numbered_market()).certificate.save("numbered_certificate.json")


def run(words):
    return CliRunner().invoke(cli, words.split(), catch_exceptions=False)


def parameters(function):
    """Each parameter as `name`, its kind and its default."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [
        f"{p.name} {p.kind.name}" + ("" if p.default is p.empty else f" {p.default!r}")
        for p in found
        if not p.name.startswith("_")
    ]


def surface():
    """Every public name, with the parameters of those that can be called."""
    found = {}
    for module in (pm, pm.exhaustive, pm.paper, pm.report):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = parameters(value) if callable(value) else []
            if inspect.isclass(value) and not issubclass(value, BaseException):
                fields = (
                    [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
                )
                for member in (*fields, *dir(value)):
                    if not member.startswith("_"):
                        part = getattr(value, member, None)
                        found[f"{path}.{member}"] = parameters(part) if callable(part) else []
    return found


def flags():
    """Every flag of every command, with the words that it takes."""
    return {
        f"{name} {flag}": list(getattr(param.type, "choices", ()))
        for name in cli.list_commands(None)
        for param in cli.get_command(None, name).params
        for flag in (*param.opts, *param.secondary_opts)
        if flag.startswith("-")
    }


COMMANDS = """
solve m.json
solve m.json --goal minimal --propose right
solve m.json --goal stable --strict
solve crowded.txt
solve crowded.txt --strict
solve absent.json
solve m.json --goal largest
edges m.json
edges m.json --lotteries 2
edges crowded.txt --strict
edge m.json --pair Ivo Water
edge m.json --pair Chloe Robotics
edge m.json --pair Ivo Nowhere
check crowded.txt --matching crowded_witness.json
check crowded.txt --matching poor.json
compare crowded.txt --challenger crowded_witness.json --incumbent poor.json
explain m.json --name Farah
verify crowded.txt --certificate crowded_certificate.json
verify crowded.txt --certificate crowded_certificate.json --matching poor.json
verify m.json --certificate crowded_certificate.json
verify m.json --certificate m.json
convert m.json
generate --left 2 --right 2
paper three_parts.json
""".strip().splitlines()


def keys(value, path=""):
    """The path of each value in a JSON document, with its type."""
    if isinstance(value, dict | list):
        parts = value.items() if isinstance(value, dict) else (("[]", part) for part in value)
        return {f"{path}:{type(value).__name__}"}.union(*(keys(part, f"{path}/{key}") for key, part in parts))
    return {f"{path}:{type(value).__name__}"}


def outcome(words, folder):
    """The exit status of a command, without and with --json, and the keys that it prints."""
    os.chdir(folder)
    shutil.copytree(WRITTEN, folder, dirs_exist_ok=True)
    shutil.copy(HERE.parents[1] / "examples" / "projects.json", "m.json")
    shutil.copy(HERE.parents[1] / "examples" / "paper" / "three_parts.json", folder)
    Path("poor.json").write_text('[["a", "x"]]')
    done = run(f"{words} --json")
    printed = sorted(keys(json.loads(done.stdout))) if done.stdout else []
    return {"status": [run(words).exit_code, done.exit_code], "keys": printed}


def tied_lists(rng, names, others, length):
    """Random lists with ties. Only `random()` is used, which Python promises to keep."""
    lists = {}
    for name in names:
        chosen = sorted(others, key=lambda _: rng.random())[:length]
        tier = {other: int(3 * rng.random()) for other in chosen}
        lists[name] = [tie for k in range(3) if (tie := [other for other in chosen if tier[other] == k])]
    return lists


def drawn_markets(names, seed, folder):
    """Markets whose ties a lottery breaks, by each way in. `names` is "text" or "integer"."""
    import networkx
    import pandas

    os.chdir(folder)
    rng = random.Random(seed)
    students, places = list(range(100, 160)), list(range(1, 13))
    if names == "text":
        students, places = [f"Sté {n}" for n in students], [f"p{n}" for n in places]
    left, right = tied_lists(rng, students, places, 5), tied_lists(rng, places, students, 50)
    sides = pm.Side(left, critical=students[::7]), pm.Side(right, 4, dict.fromkeys(places[:2], 3))
    yield "dicts", pm.Market(*sides, seed=seed)
    yield "redrawn", pm.Market(*sides, ties="listed").with_lottery(seed + 1)
    yield "listed", pm.Market(*sides, ties="listed")
    yield "one seat", pm.Market(left, right, seed=seed)
    yield "two seats", pm.Market(pm.Side(left, 2), pm.Side(right, 6), seed=seed)

    Path("m.json").write_text(json.dumps({"left": left, "right": right}))
    yield "json", pm.read("m.json", seed=seed)
    yield "json, unlisted last", pm.read("m.json", seed=seed, left_unlisted="last", right_unlisted="last")

    def pairs(lists):
        return [(a, b, k) for a, ties in lists.items() for k, tie in enumerate(ties, 1) for b in tie]

    graph = networkx.DiGraph()
    graph.add_weighted_edges_from(pairs(left) + pairs(right), "rank")
    yield "graph", pm.from_networkx(graph, students, seed=seed)

    frames = {
        "left": pandas.DataFrame(pairs(left), columns=["student", "project", "rank"]),
        "right": pandas.DataFrame(pairs(right), columns=["project", "student", "rank"]),
        "right_quotas": pandas.DataFrame({"project": places, "capacity": 4}),
        "left_quotas": pandas.DataFrame({"student": students, "year": [n % 3 + 1 for n in range(60)]}),
    }
    for role, frame in frames.items():
        frame.to_csv(f"{role}.csv", index=False)
    one_sided = ("left", "right_quotas")
    for how, roles, options in (
        ("two sides", (*one_sided, "right"), {}),
        ("two sides, unlisted last", (*one_sided, "right"), {"right_unlisted": "last"}),
        ("one table", ("left",), {}),
        ("one side", one_sided, {}),
        ("one side, unlisted last", one_sided, {"left_unlisted": "last"}),
        ("priority", (*one_sided, "left_quotas"), {"priority": "year", "priority_cells": "scores"}),
    ):
        yield f"tables, {how}", pm.read_tables(**{r: f"{r}.csv" for r in roles}, seed=seed, **options)
        yield f"frames, {how}", pm.from_pandas(**{r: frames[r] for r in roles}, seed=seed, **options)


def digest(value):
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:10]


def fingerprint(market):
    """Digests of the lists as drawn, and of the matching for each goal and proposer."""
    lists = [sorted(side.preferences.items()) for side in (market.left, market.right)]
    goals = [(goal, side) for goal in ("dominant", "minimal", "stable") for side in ("left", "right")]
    return [digest(lists), digest([sorted(pm.solve(market, *goal).pairs) for goal in goals])]


def draws(names, seed, folder):
    return {way: fingerprint(market) for way, market in drawn_markets(names, seed, folder)}


def generated():
    return {
        model: fingerprint(
            pm.generate(300, 40, 4, model=model, capacity=6, critical=0.4, planted=True, seed=3)
        )
        for model in ("uniform", "skewed", "master")
    }


def save(records, folder):
    """Each record as a JSON file with a line for each key."""
    for name, record in records.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


DRAWS = [(names, seed) for names in ("text", "integer") for seed in (0, 2026)]

if __name__ == "__main__":
    warnings.simplefilter("ignore", pm.ShortfallWarning)
    write_files()
    with tempfile.TemporaryDirectory() as scratch:
        records = {
            "surface": surface(),
            "flags": flags(),
            "outcomes": {words: outcome(words, scratch) for words in COMMANDS},
            "draws": {f"{names} {seed}": draws(names, seed, scratch) for names, seed in DRAWS}
            | {"numpy": np.__version__, "generated": generated()},
        }
        os.chdir(HERE)
    save(records, RECORD)
