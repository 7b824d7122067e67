"""Options that several commands share."""

from pathlib import Path

import click

#: Readers and writers word their own errors about a path.
FILE = click.Path(path_type=Path, readable=False)

as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
strict = click.option("--strict", is_flag=True, help="Exit with status 1 if a minimum is missed.")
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
any_pairing = click.option(
    "--pairing",
    type=click.Choice(["seats", "partners", "ordered"]),
    default="seats",
    show_default=True,
    help="How someone with several seats votes.",
)
save_certificate = click.option(
    "--certificate", "certificate_path", type=FILE, help="Also save the proof to this .json file."
)
