"""`popmatch report`"""

import os
import shlex
from pathlib import Path

import click

from .._api.market import indexed_of, renoted
from .._base.words import show
from .._formats.write import require_writable, write_bytes
from . import options, results, terminal, usage
from .inputs import Source, load_matching, market_options


@usage.command("report", "market.json --best mean-rank -o report.html")
@market_options
@click.option(
    "--matching",
    "matching_path",
    type=options.FILE,
    help="An allocation made elsewhere or by hand, to report on beside ours.",
)
@options.goal
@options.propose
@options.best
@options.effort
@usage.option(usage.OUTPUT, "--title", help="The heading of the page, in place of Matching report.")
@options.output("The .html file to write.", required=True)
def command(
    source: Source,
    matching_path: Path | None,
    goal: str,
    propose: str,
    best: str | None,
    effort: float | None,
    title: str | None,
    output: Path,
) -> None:
    """Write a page that shows and explains a matching, and works offline."""
    from ..report._allocations import VerificationError
    from ..report._page import EXTENSIONS, TITLE, render

    title = TITLE if title is None else title
    inputs = [*source.paths, *filter(None, [matching_path])]
    require_writable(output, EXTENSIONS, inputs)
    market = source.load()
    run = results.run_of(goal, propose, best, effort, market)
    # The page is passed on, and where its inputs were kept is nobody else's business.
    short = {text: path.name for path in source.paths for text in (str(path), os.path.normpath(path))}
    market = renoted(market, (_shortened(note, short) for note in indexed_of(market).spec.notes))
    words = ["popmatch", "report", *(short.get(os.path.normpath(word), word) for word in source.arguments)]
    words += [] if matching_path is None else ["--matching", matching_path.name]
    words += ["--goal", goal, "--propose", propose, *(["--best", best] if best else [])]
    words += [] if effort is None else ["--effort", f"{effort:g}"]
    words += [] if title == TITLE else ["--title", title]
    words += ["-o", output.name]
    given = None if matching_path is None else load_matching(matching_path, market)
    details = {"Command": shlex.join(words)}
    try:
        page = render(
            market, goal, propose, title=title, details=details, best=best, effort=run.effort, matching=given
        )
    except VerificationError as error:
        raise results.Unverified(str(error)) from None
    write_bytes(output, page.encode(), inputs=inputs)
    terminal.note(
        f"Wrote {show(output)}. It holds everyone's lists: share it only with those who may see them."
    )


def _shortened(note: str, short: dict[str, str]) -> str:
    for path in sorted(short, key=len, reverse=True):
        note = note.replace(show(path), show(short[path]))
    return note
