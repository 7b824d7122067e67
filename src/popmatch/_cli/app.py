"""`popmatch app`"""

import gc
import threading
import warnings
import webbrowser
from pathlib import Path

import click

from .._base.errors import ShortfallWarning
from .._base.words import show
from . import options, terminal, usage


@usage.command("app", "spring", "recipe.toml --no-browser --port 8765")
@click.argument("recipe", metavar="[FOLDER]", type=options.FILE, required=False)
@usage.option(usage.OUTPUT, "--no-browser", is_flag=True, help="Only print the address.")
@usage.option(
    usage.OUTPUT,
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    help="The port. By default, any that is free.",
)
def command(recipe: Path | None, no_browser: bool, port: int) -> None:
    """Go from spreadsheets to an allocation in your browser, on this computer only.

    The work is kept in FOLDER, which is opened or started. Or give a recipe.toml or a recipe.zip.
    """
    from .._app.server import serve

    def announce(address: str, folder: Path | None) -> None:
        terminal.say(address)
        kept = (
            f"Each change is saved in {show(folder)}."
            if folder
            else "Nothing is kept until you choose a folder."
        )
        terminal.note(f"Open that address in a browser. {kept} Stop with Ctrl-C.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    # Unlike the other commands this one runs for long, and its pages say where minimums are missed.
    gc.set_threshold(20_000)
    warnings.simplefilter("ignore", ShortfallWarning)
    serve(recipe, port, announce)
