"""`--help`: a command's options under headings, and an example."""

from collections import Counter
from collections.abc import Callable
from typing import Any, TypeVar

import click

from . import terminal

QUESTION = "The question"
INPUT = "The input"
TABLES = "Reading tables"
OUTPUT = "Output"

_F = TypeVar("_F", bound=Callable[..., Any])


class _Option(click.Option):
    def __init__(self, *names: Any, heading: str, **more: Any) -> None:
        super().__init__(*names, **more)
        self.heading = heading


class _Command(click.Command):
    def __init__(self, *, examples: tuple[str, ...], **more: Any) -> None:
        super().__init__(**more)
        self.examples = examples

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # Scripts override a default by giving an option again, so the last counts, but never silently.
        given = Counter(self.make_parser(ctx).parse_args(list(args))[2])
        for param, times in given.items():
            if times > 1 and not param.multiple and not ctx.resilient_parsing:
                terminal.warn(f"{param.opts[-1]} is given {times} times, and the last counts.")
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        # The examples come first, since the options fill more than a screen. They are never wrapped.
        with formatter.section("Examples" if len(self.examples) > 1 else "Example"):
            for example in self.examples:
                formatter.write(f"  popmatch {self.name} {example}\n")
        sections: dict[str, list[tuple[str, str]]] = {QUESTION: [], INPUT: [], OUTPUT: [], TABLES: []}
        for param in self.get_params(ctx):
            if isinstance(param, click.Option) and (record := param.get_help_record(ctx)):
                heading = OUTPUT if "--help" in param.opts else getattr(param, "heading", QUESTION)
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


def option(heading: str, *names: str, **more: Any) -> Callable[[_F], _F]:
    """`click.option`, listed under a heading. A plain `click.option` is listed under the question."""
    return click.option(*names, cls=_Option, heading=heading, **more)


def command(name: str, *examples: str, **more: Any) -> Callable[[Callable[..., None]], click.Command]:
    """`click.command`, with examples: each is the words after `popmatch NAME`."""
    return click.command(name, cls=_Command, examples=examples, **more)
