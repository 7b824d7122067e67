"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path

import click

from .._model.run import OBJECTIVES
from . import usage

#: Readers and writers word their own errors about a path.
FILE = click.Path(path_type=Path, readable=False)

as_json = usage.option(usage.OUTPUT, "--json", "as_json", is_flag=True, help="Print the result as JSON.")
strict = usage.option(
    usage.OUTPUT, "--strict", is_flag=True, help="Exit with status 1 if a minimum is missed."
)
goal = click.option(
    "--goal",
    type=click.Choice(["dominant", "minimal", "stable"]),
    default="dominant",
    show_default=True,
    help="The largest popular matching, the smallest, or the stable one, which ignores minimums.",
)
propose = click.option(
    "--propose", type=click.Choice(["left", "right"]), default="left", show_default=True, help="Who proposes."
)
best = click.option(
    "--best",
    type=click.Choice(OBJECTIVES),
    help="Keep the ties, and search the matchings that meet the goal for most pairs and then best ranks.",
)
effort = click.option(
    "--effort",
    type=click.FloatRange(0, 1_000_000),
    metavar="N",
    help="Search N times as long as usual: with --best, or for the marks that kept ties and groups need.",
)
search_effort = click.option(
    "--effort",
    type=click.FloatRange(0, 1_000_000),
    default=1,
    metavar="N",
    help="With kept ties or groups, search N times as long as usual.",
)
save_certificate = usage.option(
    usage.OUTPUT,
    "--certificate",
    "certificate_path",
    type=FILE,
    help="Also save the proof to this .json file.",
)


def output(text: str, *, required: bool = False) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """The option -o, with this help."""
    return usage.option(usage.OUTPUT, "-o", "--output", type=FILE, required=required, help=text)


def pairing(*choices: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """The option --pairing, with these choices."""
    text = "How someone with several seats votes."
    return click.option(
        "--pairing", type=click.Choice(choices), default="seats", show_default=True, help=text
    )


any_pairing = pairing("seats", "partners", "ordered")
