"""What release 433d4af added: kept ties, ranks, rules, recipes and the app.

Run by that release's Python from `tests/`, as `python -m release.observe_rules`, this records them in its
folder. The record is never made again to suit a change.
"""

import io
import json
import os
import random
import shutil
import tempfile
import warnings
from pathlib import Path

from release import observe
from release.observe import digest, run

import popmatch as pm
from popmatch._app.draft import Draft
from popmatch._app.server import application

RECORD = observe.HERE / "433d4af"
WRITTEN = RECORD / "written"
DEPARTMENT = observe.HERE.parents[1] / "examples" / "department"
OBJECTIVES = ("mean-rank", "first-choices", "worst-rank")
DOWNLOADS = ("recipe.zip", "allocation.xlsx", "letters.csv", "certificate.json")
SIDES = ("left", "right")
SEEDS = (0, 2026)

#: Each saved market, and the options with which it was solved.
SAVED = {
    "kept": "",
    "ranks first": "",
    "groups": "--goal minimal",
    "locks": "--goal stable",
    "closures": "--best mean-rank",
    "every rule": "--best mean-rank",
}


def markets(seed):
    """One tied market of 60 students under each rule in turn, and under all at once."""
    rng = random.Random(seed)
    students, places = [f"Sté {n}" for n in range(60)], [f"p{n}" for n in range(12)]
    left = observe.tied_lists(rng, students, places, 4)
    right = observe.tied_lists(rng, places, students, 56)
    applicants = pm.Side(left, critical=students[::9])
    kept = pm.Market(applicants, pm.Side(right, 5, dict.fromkeys(places[:2], 3)), ties="keep", seed=seed)
    roomy = pm.Market(applicants, pm.Side(right, 11, dict.fromkeys(places[6:], 8)), ties="keep", seed=seed)
    order = observe.tied_lists(rng, ["Lee"], students, 58)["Lee"]
    rules = {
        "groups": {"Lee": pm.Group(places[:3], 11, 4, order), "Moss": pm.Group(places[3:5], 7)},
        "locked": [(students[1], places[5]), (students[2], places[0])],
        "forbidden": [(a, left[a][0][0]) for a in students[20:30]],
        "may_close": places[6:],
        "roster": ["Late", "Later"],
    }
    return {
        "kept": kept,
        "two seats": pm.Market(pm.Side(left, 2), pm.Side(right, 8), ties="keep", seed=seed),
        "places do not rank": pm.Market(left, None, ties="keep", seed=seed),
        "ranks first": kept.with_ranks_first("first-choices"),
        "groups": kept.with_rules(groups=rules["groups"]),
        "groups by lottery": kept.with_rules(groups=rules["groups"]).with_lottery(seed),
        "locks": kept.with_rules(locked=rules["locked"]),
        "vetoes": kept.with_rules(forbidden=rules["forbidden"]),
        "roster": roomy.with_rules(roster=rules["roster"]),
        "closures": roomy.with_rules(may_close=rules["may_close"]),
        "every rule": roomy.with_rules(**rules).with_ranks_first("mean-rank"),
    }


def matchings(market):
    """A digest of the matching, with the roster's seats, for each way to solve."""
    ways = {f"{goal}, {side}": (goal, side) for goal in ("dominant", "minimal", "stable") for side in SIDES}
    # That release chose the places to close without regard to the objective, which was wrong.
    for best in OBJECTIVES[: 1 if market.may_close else None]:
        ways[f"best {best}"] = "dominant", "left", best, 0.25
    ways["stable, best"] = "stable", "left", "mean-rank", 0.25
    found = {way: pm.solve(market, *arguments) for way, arguments in ways.items()}
    for objective in OBJECTIVES:
        found[f"ranks first {objective}"] = pm.solve(market.with_ranks_first(objective))
    return {way: digest([sorted(m.pairs), sorted(m.roster_pairs)]) for way, m in found.items()}


def fields():
    """Every field of a recipe, with the values that it takes."""
    return {
        f"{section}.{name}": [field.kind, *field.choices]
        for section, known in pm.Recipe.FIELDS.items()
        for name, field in known.items()
    }


def keywords():
    """The options of the readers."""
    from popmatch._tables.recipe.options import ReadOptions

    return dict.fromkeys(ReadOptions.__annotations__, True)


def routes():
    rules = application(Draft()).url_map.iter_rules()
    return {f"{method} {rule}": True for rule in rules for method in sorted(rule.methods & {"GET", "POST"})}


def downloads(files):
    """What the app gives for these uploads."""
    client = application(Draft()).test_client()
    client.post("/files/add", data={"files": [(io.BytesIO(data), name) for name, data in files.items()]})
    found = {}
    for name in DOWNLOADS:
        while (answer := client.get(f"/download/{name}")).status_code == 202:
            pass
        assert answer.status_code == 200
        found[name] = answer.data
    return found


COMMANDS = """
solve department.toml
solve every_rule.json --best worst-rank
solve kept.json --goal stable
check every_rule.json --matching every_rule_matching.json
compare kept.json --challenger kept_matching.json --incumbent kept_matching.json
explain department.toml --name Eli
edges kept.json --ties lottery
edge kept.json --ties lottery --pair Nobody p1
verify ranks_first.json --certificate ranks_first_certificate.json
verify kept.json --certificate ranks_first_certificate.json
convert department.toml
""".strip().splitlines()


def outcome(words, folder):
    """The exit status of a command, and the keys that it prints with --json."""
    os.chdir(folder)
    shutil.copytree(WRITTEN, folder, dirs_exist_ok=True)
    done = run(f"{words} --json")
    printed = sorted(observe.keys(json.loads(done.stdout))) if done.stdout else []
    return {"status": [run(words).exit_code, done.exit_code], "keys": printed}


def write_files():
    shutil.copytree(DEPARTMENT, WRITTEN, dirs_exist_ok=True)
    os.chdir(WRITTEN)
    for name, options in SAVED.items():
        stem = name.replace(" ", "_")
        pm.write(markets(SEEDS[1])[name], f"{stem}.json")
        run(f"solve {stem}.json {options} -o {stem}_matching.json --certificate {stem}_certificate.json")
    for extension in ("csv", "xlsx"):
        pm.write(markets(SEEDS[1])["ranks first"], f"ranks_first.{extension}")
    run(
        "solve --left responses.csv --right-quotas projects.csv --groups supervisors.csv --seed 7 "
        "--eligible diving.csv --roster class_list.csv --best first-choices --save-recipe department.toml "
        "-o department_matching.csv --certificate department_certificate.json"
    )
    tables = ["department.toml", *(path.name for path in DEPARTMENT.iterdir())]
    for name, data in downloads({name: Path(name).read_bytes() for name in tables}).items():
        Path(name).write_bytes(data)


if __name__ == "__main__":
    warnings.simplefilter("ignore", pm.ShortfallWarning)
    write_files()
    with tempfile.TemporaryDirectory() as scratch:
        records = {
            "surface": observe.surface(),
            "flags": observe.flags(),
            "fields": fields(),
            "keywords": keywords(),
            "routes": routes(),
            "outcomes": {words: outcome(words, scratch) for words in COMMANDS},
            "matchings": {
                f"{name} {seed}": matchings(m) for seed in SEEDS for name, m in markets(seed).items()
            },
        }
        os.chdir(RECORD)
    observe.save(records, RECORD)
