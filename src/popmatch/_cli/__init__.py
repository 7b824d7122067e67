"""The `popmatch` command: it parses, calls the library and prints."""

import gc
import os
import sys
import warnings
from importlib import import_module
from typing import Any

import click

from .._base import files
from .._base.errors import InputError, ShortfallWarning
from .._base.version import __version__
from . import terminal
from .terminal import streams

#: Each is a module here with a `command`, imported only when it is run.
_COMMANDS = (
    "app",
    "allocate",
    "solve",
    "report",
    "explain",
    "edges",
    "edge",
    "check",
    "compare",
    "verify",
    "convert",
    "generate",
    "paper",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f".{cmd_name}", __name__).command if cmd_name in _COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings(), terminal.progress_line(), files.together():
                warnings.simplefilter("always", ShortfallWarning)
                warnings.showwarning = terminal.warning_printer()
                try:
                    return super().invoke(ctx)
                except (SystemExit, click.exceptions.Exit):
                    # The answer is no, and its files are wanted all the same.
                    files.finish_writing()
                    raise
        except InputError as error:
            terminal.error(str(error))
        except MemoryError:
            terminal.error("there is not enough memory for this market")
        except OSError as error:
            terminal.error(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        except KeyboardInterrupt:
            terminal.error("interrupted")
            ctx.exit(130)
        ctx.exit(2)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="popmatch")
def cli() -> None:
    """Two-sided matching when some people must be placed.

    Every command takes a market as one file, or as tables with --left and --right.
    Exit status: 0 for done or yes, 1 for no, 2 for bad input or usage.
    """


def main() -> None:
    """Run the command line."""
    # Nothing here multiplies matrices, and starting BLAS threads slows the import of NumPy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most objects here live to the end of a short run, so looking for cycles among them is wasted.
    gc.set_threshold(500_000)
    streams.guard()
    try:
        # On Windows click would expand ~, %NAME% and * in every argument, and so in people's names.
        cli(prog_name="popmatch", windows_expand_args=False)
    except streams.OutputLost as lost:
        # A reader who has gone, as `head` does, needs no message.
        if isinstance(lost.__cause__, BrokenPipeError):
            sys.exit(141)
        terminal.error(f"cannot write to standard output: {lost}")
        sys.exit(2)
    except Exception:
        # Python's own status for a bug is 1, which here would be the answer no.
        sys.excepthook(*sys.exc_info())
        sys.exit(2)
    finally:
        gc.freeze()
