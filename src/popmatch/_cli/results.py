"""What the commands do with a result: verify it, word it, and write it."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .._api.market import Market, indexed_of
from .._api.matching import Matching, solution_of
from .._base.errors import InputError
from .._base.words import show
from .._formats.table_writer import Columns
from .._formats.write import TABLES, require_writable, write_table
from .._model.run import Run
from . import terminal

if TYPE_CHECKING:
    from .._model.certificate import Certificate

PAIRS_SHOWN = 25


class Unverified(click.ClickException):
    """A computed matching failed its own check."""

    exit_code = 2


def run_of(
    goal: str, propose: str, best: str | None, effort: float | None, searched: Market | None = None
) -> Run:
    """The run that these options ask for. The effort may also be for the popular edges of the `searched`."""
    has_search = searched is not None and (indexed_of(searched).keeps_ties or bool(searched.groups))
    if effort is not None and best is None and not has_search:
        raise InputError("--effort sets how long --best searches: give --best too")
    return Run(goal, propose, best, 1 if effort is None else effort)


def solved(market: Market, run: Run) -> Matching:
    from .._questions.solve import solve

    return solve(market, run.goal, run.propose, run.best, run.effort)


def require_verified(matching: Matching) -> None:
    """Stop unless a computed matching passes the checker, or has no blocking pair if it is to be stable."""
    from .._questions.own_check import own_faults

    if faults := own_faults(solution_of(matching)):
        raise Unverified(
            f"popmatch has a bug: its own matching fails the check ({faults[0]}). Nothing is written."
        )


def require_outputs(inputs: list[Path], output: Path | None, certificate: Path | None = None) -> None:
    """Refuse, before any work, a table or a certificate that could not be written."""
    if output is not None:
        require_writable(output, TABLES, inputs)
    if certificate is not None:
        require_writable(certificate, (".json",), inputs)
        if output is not None and output.resolve() == certificate.resolve():
            raise InputError(f"{show(output)} is named for both the result and the certificate")


def certificate_document(certificate: "Certificate | None") -> dict[str, Any] | None:
    from .._model.certificate.document import document

    return None if certificate is None else document(vars(certificate))


def write_certificate(certificate: "Certificate | None", path: Path | None, inputs: list[Path]) -> None:
    if path is None:
        return
    if certificate is None:
        terminal.note(f"There is no certificate, so {show(path)} was not written.")
        return
    from .._model.certificate.document import save

    save(vars(certificate), path, inputs)
    terminal.note(f"Wrote the certificate to {show(path)}.")


def write_columns(
    path: Path | None,
    columns: Columns,
    document: object,
    summary: Mapping[str, object],
    inputs: list[Path],
) -> None:
    if path is not None:
        write_table(path, columns, document=document, summary=summary, inputs=inputs)
        terminal.note(f"Wrote {show(path)}.")


def say_pairing(market: Market, pairing: str) -> None:
    """Name the pairing wherever it matters, which is in every market with capacities."""
    if market.kind != "one-to-one":
        terminal.say(f"Pairing: {pairing}.")


def say_rows(columns: Mapping[str, list[Any]], total: int) -> None:
    """The first rows of a table that has `total` of them."""
    rows = zip(*(column[:PAIRS_SHOWN] for column in columns.values()), strict=True)
    words = [[_cell(cell) for cell in row] for row in rows]
    if words:
        terminal.say()
        terminal.say_table([name.replace("_", " ") for name in columns], words)
    if total > PAIRS_SHOWN:
        terminal.say(f"and {total - PAIRS_SHOWN:,} more: use -o FILE or --json for all")


def say_matching(matching: Matching) -> None:
    say_rows(solution_of(matching).columns(PAIRS_SHOWN), len(matching))


def records(columns: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    """The rows of a table as JSON objects."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def yes_or_no(value: bool) -> str:
    return "yes" if value else "no"


def _cell(value: object) -> object:
    if value is None:
        return ""
    if isinstance(value, bool):
        return yes_or_no(value)
    return f"{value:.3g}" if isinstance(value, float) else value
