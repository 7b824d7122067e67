"""`popmatch allocate`"""

import os
import sys
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import click

from .._api.market import Market
from .._base.errors import InputError
from .._base.files import finish_writing
from .._base.words import listing, show
from .._folder import publishing
from .._folder.outputs import RESULTS, SENT, Outputs
from .._folder.store import RECIPE, Folder
from .._folder.work import LARGE, SHORT_SEARCH, USUAL_RUN, Fields, Work, gathered, is_table, named, staged
from .._formats.recipe import Recipe
from .._model.run import OBJECTIVES
from .._questions.changes import changes
from .._results.guarantee import guarantee_of
from .._results.roll import Roll
from .._tables.faults import Caution, Glimpse
from ..report import Report
from ..report._allocations import VerificationError
from ..report._nouns import everyday, nouns
from . import options, results, terminal, usage
from .inputs import Source, market_options

_NOTES_SHOWN = 30


@usage.command(
    "allocate",
    "--left responses.csv --right-quotas projects.csv --repeats last -o spring --publish",
    'spring/recipe.toml --withdraw "Ben Okafor" -o spring',
)
@market_options
@click.option(
    "--best",
    type=click.Choice(OBJECTIVES),
    help="What to aim at, after placing the most. By default mean-rank, the best average choice.",
)
@options.effort
@usage.option(
    usage.OUTPUT,
    "--publish",
    is_flag=True,
    help="Mark the result as announced. Later runs into this folder then move as few as they can.",
)
@options.output("The folder for the work and its results.", required=True)
def command(source: Source, publish: bool, output: Path, **run: Any) -> None:
    """Make an allocation that is ready to send out, and keep the work in a folder."""
    promise = source.take_promise()
    with ExitStack() as ending:
        # A new folder is made only once the tables have been read.
        folder = ending.enter_context(closing(Folder(output))) if (output / RECIPE).exists() else None
        work, as_given = _work(source, folder, output)
        folder = folder or ending.enter_context(closing(Folder(output)))
        if promise and not publish:
            if not publishing.is_announced(work.fields):
                raise InputError("--promise is about a published allocation: give --publish too")
            work.fields["published"]["promise"] = promise
        _refuse_to_overwrite(folder)
        work, outputs = _allocated(work, as_given, run)
        try:
            roll, files = outputs.roll, outputs.files(RESULTS)
        except VerificationError as error:
            raise results.Unverified(str(error)) from None
        if publish:
            promise = promise or (roll.is_announced and roll.allocation.matching.market.promise) or "no-worse"
            pairs = publishing.all_pairs(roll.allocation.matching)
            work = publishing.published(work, pairs, promise, outputs.files(SENT), roll.left_out)
        folder.save(work, files, {"settled": sorted(work.fields)})
    _tell(roll)
    terminal.note(f"Wrote {listing(list(files))} in {show(output)}. The report holds everyone's lists.")
    if publish:
        words = publishing.PROMISES[work.fields["published"]["promise"]]
        terminal.say(f"Published as number {publishing.publications(work.files)[-1]}. From now on: {words}.")


# Every other command breaks ties by lottery.
next(param for param in command.params if param.name == "ties").default = "keep"


def _work(source: Source, folder: Folder | None, output: Path) -> tuple[Work, Market]:
    """The tables or the recipe as given, with what carries over from the folder's earlier work."""
    is_same_recipe = source.is_recipe_in(output)
    # A recipe that popmatch never wrote is taken over only if it is the one that was given.
    earlier = folder.load() if folder and (folder.has_work or is_same_recipe) else None
    decided = earlier.fields if earlier and not is_same_recipe else {}
    for side, key in (("left", "withdrawn"), ("right", "cancelled")):
        if names := decided.get(side, {}).get(key):
            source.leave_out(side, key, names)
            terminal.note(f"Still {key}, as the folder's {RECIPE} says: {listing(names)}.")
    try:
        fields, market = source.recipe()
    except InputError as error:
        usual = nouns(Market({}, {}))
        raise InputError([everyday(fault, *usual) for fault in error.faults], error.epilogue) from None
    finish_writing()
    _tell_notes(market)
    files, fields = gathered(fields, Path(), output)
    if earlier is not None:
        replaced = set(filter(is_table, named(earlier.fields)))
        files = {name: data for name, data in earlier.files.items() if name not in replaced} | dict(files)
    if publishing.is_announced(decided) and not publishing.is_announced(fields):
        fields["published"] = decided["published"]
        # It may name a file of the user's, which is kept among the tables.
        if earlier is not None and (name := decided["published"].get("file", "")) in earlier.files:
            files = {name: earlier.files[name], **files}
    _carry_rules_over(fields, decided, market)
    return Work(files, fields), market


def _refuse_to_overwrite(folder: Folder) -> None:
    if foreign := folder.foreign([RECIPE, *RESULTS]):
        raise InputError(
            f"{show(folder.path / foreign[0])} was not written by popmatch, or was edited since, and "
            "would be overwritten: move it, or choose another folder"
        )


def _carry_rules_over(fields: Fields, earlier: Fields, market: Market) -> None:
    """Rules about particular names outlast a run on newer tables, unless one of the names has gone."""
    known = {side: set(map(str, getattr(market, side).names)) for side in ("left", "right")}
    known["groups"] = set(map(str, market.groups))
    for section, words in (("locked", "locked"), ("forbidden", "kept apart")):
        given = fields.get(section, {}).get("pairs", [])
        # A new lock takes the place of an old one.
        moved = {name for name, _ in given} if section == "locked" else set()
        kept = [
            [name, place]
            for name, place in earlier.get(section, {}).get("pairs", ())
            if name in known["left"] - moved and place in known["right"] and [name, place] not in given
        ]
        if kept:
            fields.setdefault(section, {})["pairs"] = [*kept, *given]
            terminal.note(f"Still {words}: {listing([' with '.join(pair) for pair in kept])}.")
    for section, names in known.items():
        for key, words in (("capacity_of", "limit"), ("minimum_of", "minimum")):
            own = fields.get(section, {}).get(key, {})
            quotas = {
                x: n for x, n in earlier.get(section, {}).get(key, {}).items() if x in names - own.keys()
            }
            if quotas:
                fields.setdefault(section, {})[key] = quotas | own
                terminal.note(
                    f"Still with their own {words}: {listing([f'{x} ({n})' for x, n in quotas.items()])}."
                )


def _allocated(work: Work, as_given: Market, flags: dict[str, Any]) -> tuple[Work, Outputs]:
    """The work with its run written out in full, and its results."""
    run = work.fields.get("run", {}) | {key: value for key, value in flags.items() if value is not None}
    if run.get("ties", "keep") == "keep":
        run = USUAL_RUN | ({"effort": SHORT_SEARCH} if as_given.pair_count > LARGE else {}) | run
    elif "best" not in run:
        terminal.warn(
            f'With ties = "{run["ties"]}" there is no search for better choices. '
            "Give --ties keep for the usual run."
        )
    work = Work(work.files, work.fields | {"run": run})
    with staged(work.files) as folder:
        recipe = Recipe(work.fields, folder, confined=True)
        reading = recipe.inspect(sys.maxsize)
        tables = reading.tables
    if reading.market is None:
        faults = (fault.replace(f"{folder}{os.sep}", "") for fault in reading.faults)
        raise InputError([everyday(fault, *nouns(as_given)) for fault in faults])
    report = Report(reading.market, **recipe.run)
    return work, Outputs(work, tables, report, report.own)


def _tell_notes(market: Market) -> None:
    """The warnings, and a few lists as they were read. The report has the other notes."""
    for kind, say in ((Caution, terminal.warn), (Glimpse, terminal.note)):
        for note in [note for note in market.notes if isinstance(note, kind)][:_NOTES_SHOWN]:
            say(everyday(note, *nouns(market)))


def _tell(roll: Roll) -> None:
    matching = roll.allocation.matching
    for heading, value in roll.summary().items():
        terminal.say(f"{show(heading)}: {value}")
    if roll.left_out:
        terminal.say(f"Nothing for {listing(roll.left_out, 12)}.")
    if roll.unranked_warning:
        terminal.warn(roll.unranked_warning)
    if matching.shortfall:
        terminal.warn(f"Below their minimum: {listing(roll.figures.short, 12)}. The report says why.")
    guarantee = guarantee_of(matching)
    terminal.say(f"{guarantee.headline}. {guarantee.sentence}")
    if roll.is_announced:
        terminal.say("Since it was published:")
        for line in str(changes(matching.market.published, matching)).splitlines():
            terminal.say(f"  {line}")
        if roll.unanswered:
            terminal.say(f"  New, and without a place: {listing(roll.unanswered, 12)}.")
