"""Feed damaged files to every reader. Each must give a sound result or an InputError, in time and memory.

A case is fixed by the seed, the reader and its number. The files of one that fails stay in the folder, and
those of one that ends the process are in `current`.
"""

import argparse
import faulthandler
import os
import shutil
import sys
import traceback
import warnings
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path
from random import Random

from fuzz.mutations import mutated
from fuzz.samples import CHANGED, MARKET, RULED, samples

import popmatch as pm
from popmatch._folder.outputs import LETTERS, Outputs
from popmatch._folder.store import Folder
from popmatch._folder.work import staged

SECONDS = 20
MEMORY = 3_000_000_000
#: These cost a process, many readings or a search, so they get a share of the cases.
SHARES = {"workbook": 0.1, "offers": 0.1, "published": 0.2, "folder": 0.1}


def require_sound(market):
    """What was read can be solved, and the answer passes the checker."""
    try:
        matching = pm.solve(market)
    except pm.InputError:
        assert market.groups or market.may_close or market.locked
    else:
        assert pm.verify(market, matching.certificate, matching)


def read_market(paths):
    require_sound(pm.read(paths[0]))


def read_tables(paths):
    """A recipe that was guessed and saved also gives the same market."""
    draft = pm.Recipe.guess({path.stem: {"file": path.name} for path in paths}, paths[0].parent)
    draft.save(saved := paths[0].with_name("saved.toml"))
    recipe = pm.Recipe.load(saved)
    require_sound(market := draft.read())
    assert recipe.inspect().market == market


def read_offers(paths):
    """Each offer gives its market again, as a plain recipe."""
    reading = pm.Recipe.guess({path.stem: {"file": path.name} for path in paths}, paths[0].parent).inspect()
    if not reading.offers:
        raise pm.InputError(reading.faults)
    for offer in reading.offers:
        require_sound(market := offer.read())
        assert pm.Recipe(offer.fields, paths[0].parent).inspect().market == market


def read_recipe(paths):
    recipe = pm.Recipe.load(paths[0], confined=True)
    recipe.inspect()
    require_sound(recipe.read())


def read_published(paths):
    told, left, right, quotas = paths
    market = pm.read_tables(left, right, right_quotas=quotas, published=told)
    require_sound(market)
    str(pm.changes(market.published, pm.solve(market)))


def read_folder(paths):
    """A folder that was edited by hand still gives letters."""
    with closing(Folder(paths[0].parent)) as folder:
        work = folder.load()
    with staged(work.files) as tables:
        reading = pm.Recipe(work.fields, tables, confined=True).inspect(sys.maxsize)
        if reading.market is None:
            raise pm.InputError(reading.faults)
        views, report = dict(reading.tables), pm.report.Report(reading.market)
    Outputs(work, views, report, report.own).file(LETTERS)


def read_matching(paths):
    pm.check(MARKET, pm.read_matching(paths[0], MARKET))


def read_certificate(paths):
    """A certificate that is accepted is also true."""
    certificate = pm.Certificate.load(paths[0])
    market = CHANGED if b"published" in paths[0].read_bytes() else RULED if certificate.keeps_ties else MARKET
    if not (verification := pm.verify(market, certificate)):
        raise pm.InputError(verification.faults)
    assert getattr(pm.check(market, certificate.pairs), certificate.claim)


READERS = {
    "tables": read_tables,
    "offers": read_offers,
    "several-files": lambda paths: require_sound(pm.read_tables(paths[-1], paths[:-1])),
    "times": lambda paths: require_sound(pm.read_tables(paths[0], priority="Timestamp")),
    "recipe": read_recipe,
    "published": read_published,
    "folder": read_folder,
    "matching": read_matching,
    "certificate": read_certificate,
}


def laid_out(folder, files):
    shutil.rmtree(folder, ignore_errors=True)
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return [folder / name for name in files]


def campaign(folder, reader, inputs, cases, seed):
    """How many cases were read, were refused and failed."""
    read, counts, seen = READERS.get(reader, read_market), Counter(), set()
    for files in inputs:
        read(laid_out(folder / "current", files))
    for number in range(cases):
        random = Random(f"{seed}/{reader}/{number}")
        files = random.choice(inputs)
        name = random.choice([*files, *[next(iter(files))] * 3])
        paths = laid_out(folder / "current", files | {name: mutated(name, files[name], random)})
        faulthandler.dump_traceback_later(SECONDS, exit=True)
        try:
            read(paths)
            counts["read"] += 1
        except pm.InputError:
            counts["refused"] += 1
        except Exception as error:
            counts["failed"] += 1
            last = traceback.extract_tb(error.__traceback__)[-1]
            if (kind := (type(error), last.filename, last.lineno)) not in seen:
                seen.add(kind)
                kept = shutil.copytree(
                    paths[0].parent, folder / f"{reader}-{seed}-{number}", dirs_exist_ok=True
                )
                print(f"{kept}:\n{traceback.format_exc(-3)[:1500]}", file=sys.stderr)
        faulthandler.cancel_dump_traceback_later()
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cases", type=int, default=1000, help="for each reader")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--reader", action="append", help="only this one")
    given = parser.parse_args()

    faulthandler.enable()
    # The sanitizers cap the memory themselves, and cannot start under a cap, as a workbook's process does.
    if "libasan" not in os.environ.pop("LD_PRELOAD", ""):
        with suppress(ImportError, OSError, ValueError):
            import resource

            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    given.folder.mkdir(parents=True, exist_ok=True)
    inputs, failed = samples(given.folder), 0
    warnings.simplefilter("error", RuntimeWarning)
    warnings.simplefilter("ignore", pm.ShortfallWarning)
    for reader in given.reader or inputs:
        cases = round(given.cases * SHARES.get(reader, 1))
        counts = campaign(given.folder, reader, inputs[reader], cases, given.seed)
        print(
            f"{reader}: {counts['read']} read, {counts['refused']} refused, {counts['failed']} failed",
            flush=True,
        )
        failed += counts["failed"]
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
