"""`popmatch allocate`"""

from contextlib import closing
from pathlib import Path
from typing import Any

from .._api.market import Market
from .._base.errors import InputError
from .._base.files import finish_writing
from .._base.words import listing, show
from .._folder import publishing
from .._folder.outputs import RESULTS, SENT, Outputs
from .._folder.store import RECIPE, Folder
from .._folder.work import LARGE, SHORT_SEARCH, USUAL_RUN, Fields, Work, gathered, is_table, named, staged
from .._formats.recipe import Recipe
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
@options.best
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
    fields, market = source.recipe()
    _tell_notes(market)
    finish_writing()
    with closing(Folder(output)) as folder:
        earlier = folder.load() if _may_take_over(folder, source) else None
        work = _continued(gathered(fields, Path(), output), earlier, source.is_recipe_in(output))
        if promise and publishing.is_announced(work.fields) and not publish:
            work.fields["published"]["promise"] = promise
        elif promise and not publish:
            raise InputError("--promise is about a published allocation: give --publish too")
        _refuse_to_overwrite(folder)
        try:
            work, made = _allocated(work, market, run)
            roll, files = made.roll, made.files(RESULTS)
            if publish:
                promise = promise or (roll.is_announced and work.fields["published"].get("promise")) or ""
                pairs = publishing.all_pairs(roll.allocation.matching)
                work = publishing.published(
                    work, pairs, promise or "no-worse", made.files(SENT), roll.left_out
                )
        except VerificationError as error:
            raise results.Unverified(str(error)) from None
        folder.save(work, files, {"settled": sorted(work.fields)})
    _tell(roll)
    terminal.note(f"Wrote {listing(list(files))} in {show(output)}. The report holds everyone's lists.")
    if publish:
        words = publishing.PROMISES[work.fields["published"]["promise"]]
        terminal.say(f"Published as number {publishing.publications(work.files)[-1]}. From now on: {words}.")


def _may_take_over(folder: Folder, source: Source) -> bool:
    """A recipe that popmatch never wrote is replaced only if it is the one that was given."""
    return folder.has_work or source.is_recipe_in(folder.path)


def _refuse_to_overwrite(folder: Folder) -> None:
    if foreign := folder.foreign([RECIPE, *RESULTS]):
        raise InputError(
            f"{show(folder.path / foreign[0])} was not written by popmatch, or was edited since, and "
            "would be overwritten: move it, or choose another folder"
        )


def _continued(new: Work, earlier: Work | None, is_same_recipe: bool) -> Work:
    """The new work, with the templates and the publications that the folder holds."""
    if earlier is None:
        return new
    replaced = named(earlier.fields) - {earlier.fields.get("published", {}).get("file")}
    files = {x: data for x, data in earlier.files.items() if not is_table(x) or x not in replaced}
    fields = new.fields
    if not is_same_recipe:
        if publishing.is_announced(earlier.fields) and not publishing.is_announced(fields):
            fields["published"] = earlier.fields["published"]
        fields = _with_decisions(fields, earlier.fields)
    return Work(files | dict(new.files), fields)


def _with_decisions(fields: Fields, earlier: Fields) -> Fields:
    """Withdrawals, cancellations and moves by hand outlast a run on newer tables."""
    kinds = {
        ("left", "withdrawn"): "withdrawn",
        ("right", "cancelled"): "cancelled",
        ("locked", "pairs"): "locked",
        ("forbidden", "pairs"): "kept apart",
    }
    for (section, key), words in kinds.items():
        given = fields.get(section, {}).get(key, [])
        if kept := [entry for entry in earlier.get(section, {}).get(key, ()) if entry not in given]:
            fields.setdefault(section, {})[key] = [*kept, *given]
            names = [entry if isinstance(entry, str) else " with ".join(entry) for entry in kept]
            terminal.note(f"Still {words}, as the folder's {RECIPE} says: {listing(names)}.")
    return fields


def _allocated(work: Work, as_given: Market, flags: dict[str, Any]) -> tuple[Work, Outputs]:
    """The work with its run written out in full, and its results."""
    run = work.fields.get("run", {}) | {key: value for key, value in flags.items() if value is not None}
    if run.get("ties", "keep") == "keep":
        run = USUAL_RUN | ({"effort": SHORT_SEARCH} if as_given.pair_count > LARGE else {}) | run
    work = Work(work.files, work.fields | {"run": run})
    with staged(work.files) as folder:
        recipe = Recipe(work.fields, folder, confined=True)
        try:
            market = recipe.read()
        except InputError as error:
            faults = (x.replace(f"{folder}/", "") for x in error.faults)
            raise InputError([everyday(fault, *nouns(as_given)) for fault in faults]) from None
    report = Report(market, **recipe.run)
    return work, Outputs(work, report, report.own)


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
