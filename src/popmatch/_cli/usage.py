"""`--help`: an example, and a command's usual options under headings. `--help-all` adds the rest."""

from collections import Counter
from collections.abc import Callable
from typing import Any, TypeVar

import click

from . import terminal

QUESTION = "The question"
INPUT = "The input"
TABLES = "Reading tables"
OUTPUT = "Output"

#: The key in a context's `meta` that asks for every option.
_SHOWS_ALL = "popmatch.shows_all"

_F = TypeVar("_F", bound=Callable[..., Any])


class _Option(click.Option):
    def __init__(self, *names: Any, heading: str, is_rare: bool = False, **more: Any) -> None:
        super().__init__(*names, **more)
        self.heading = heading
        self.is_rare = is_rare


def _show_all(ctx: click.Context, _param: click.Parameter, is_given: bool) -> None:
    if is_given:
        ctx.meta[_SHOWS_ALL] = True
        click.echo(ctx.get_help())
        ctx.exit()


class _Command(click.Command):
    def __init__(self, *, examples: tuple[str, ...], **more: Any) -> None:
        super().__init__(**more)
        self.examples = examples
        self.rare = [param for param in self.params if isinstance(param, _Option) and param.is_rare]
        if self.rare:
            text = f"Show these options and {len(self.rare)} more, for other rules and unusual tables."
            acts_at_once: dict[str, Any] = {"is_eager": True, "expose_value": False, "callback": _show_all}
            self.params.append(
                _Option(["--help-all"], heading=OUTPUT, is_flag=True, help=text, **acts_at_once)
            )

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
            if param in self.rare and not ctx.meta.get(_SHOWS_ALL):
                continue
            if isinstance(param, click.Option) and (record := param.get_help_record(ctx)):
                heading = OUTPUT if "--help" in param.opts else getattr(param, "heading", QUESTION)
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


def option(heading: str, *names: str, **more: Any) -> Callable[[_F], _F]:
    """`click.option`, listed under a heading. A plain `click.option` is listed under the question.

    With `is_rare=True`, only `--help-all` lists it.
    """
    return click.option(*names, cls=_Option, heading=heading, **more)


def command(name: str, *examples: str, **more: Any) -> Callable[[Callable[..., None]], click.Command]:
    """`click.command`, with examples: each is the words after `popmatch NAME`."""
    return click.command(name, cls=_Command, examples=examples, **more)
