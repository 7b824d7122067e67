"""`popmatch paper`"""

import io
import warnings
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from .. import paper
from .._api.market import Market
from .._api.matching import Matching
from .._base import progress
from .._base.errors import InputError
from .._base.words import count, listing, show
from .._formats.write import require_writable, write_bytes
from .._questions.solve import solve
from . import options, results, terminal, usage
from .inputs import Source, load_matching, market_options

_GRAPHS = {"minimal": "G'", "dominant": "G''"}


@usage.command("paper", "three_parts.json -o levels.svg")
@market_options
@click.option(
    "--matching",
    "matching_path",
    type=options.FILE,
    help="The popular matching to take apart. The default is the minimal one that is best for the left.",
)
@options.output("Draw the levels and the parts as .svg or .png.")
@options.as_json
def command(source: Source, matching_path: Path | None, output: Path | None, as_json: bool) -> None:
    """Run the paper's constructions step by step.

    The paper is "Popular Edges with Critical Nodes" by Chatterjee and Nimbhorkar. The market must be
    one-to-one, with minimums on the left only, and it must be possible to meet them.
    """
    inputs = [*source.paths, *filter(None, [matching_path])]
    if output:
        require_writable(output, (".svg", ".png"), inputs)
    market = source.load()
    progress.report("building the reductions")
    # The larger comes first, so that a market past the limit is refused at once.
    larger = paper.Reduction(market, "dominant")
    smaller = paper.Reduction(market, "minimal")
    if matching_path:
        matching = Matching(market, load_matching(matching_path, market))
    else:
        matching = smaller.image(solve(smaller.market, goal="stable"))
    picture = _picture(matching, output.suffix.lower()[1:]) if output else b""
    document = _walk(matching, smaller, larger)
    if output:
        write_bytes(output, picture, inputs=inputs)
        terminal.note(f"Wrote {show(output)}.")
    if as_json:
        terminal.say_json(document)
    else:
        _say_market(market, document)
        _say_levels(document, given=matching_path is not None)
        _say_parts(document)


def _picture(matching: Matching, extension: str) -> bytes:
    from matplotlib import rc_context

    figure, data = paper.draw(matching.market, matching), io.BytesIO()
    # An SVG keeps its text as text, for the viewer's fonts, and the same input gives the same bytes.
    with (
        rc_context({"svg.fonttype": "none", "svg.hashsalt": "popmatch"}),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always")
        figure.savefig(data, format=extension, metadata={"Date": None} if extension == "svg" else None)
    if extension == "png" and any("Glyph" in str(warning.message) for warning in caught):
        terminal.warn("The picture's font lacks some characters of the names. An .svg file keeps them.")
    return data.getvalue()


def _walk(matching: Matching, smaller: paper.Reduction, larger: paper.Reduction) -> dict[str, Any]:
    """The result of every step."""
    market = matching.market
    progress.report("leveling")
    parts = paper.partition(market, matching)
    srap, siap = paper.find_srap(market, matching), paper.find_siap(market, matching)
    failed = paper.violations(market, matching, parts.levels, "minimal")
    try:
        dominant_levels, stopped = asdict(paper.dominant_levels(market, matching)), None
    except InputError as error:
        dominant_levels, stopped = None, str(error)
    progress.report("finding the stable edges")
    minimal, dominant = set(smaller.edges()), set(larger.edges())
    return {
        "reductions": {
            r.goal: {"left": len(r.market.left), "right": len(r.market.right), "pairs": r.market.pair_count}
            for r in (smaller, larger)
        },
        "edges": [
            {"left": m, "right": w, "minimal": (m, w) in minimal, "dominant": (m, w) in dominant}
            for m, listed in market.left.preferences.items()
            for w in listed
            if (m, w) in minimal or (m, w) in dominant
        ],
        "pairs": matching.pairs,
        "minimal": srap is None,
        "dominant": siap is None,
        "labels": [
            {"left": m, "right": w, "label": label}
            for (m, w), label in paper.edge_labels(market, matching).items()
        ],
        "levels": asdict(parts.levels),
        "violations": [asdict(violation) for violation in failed],
        "dominant_levels": dominant_levels,
        "dominant_levels_stopped": stopped,
        "srap": srap,
        "siap": siap,
        "parts": {"d": asdict(parts.d), "m": asdict(parts.m), "r": asdict(parts.r)},
        "to_minimal": _transformed(paper.to_minimal(market, matching), smaller),
        "to_dominant": _transformed(paper.to_dominant(market, matching), larger),
    }


def _transformed(result: Matching, reduction: paper.Reduction) -> dict[str, Any]:
    """The pairs, and for each the level of the copy that holds it in the pre-image."""
    level = reduction.levels(reduction.preimage(result)).left
    return {"pairs": result.pairs, "levels": [level[man] for man, _ in result]}


def _say_market(market: Market, document: dict[str, Any]) -> None:
    critical = [man for man, minimum in market.left.minimum.items() if minimum]
    terminal.say(
        f"G has {count(len(market.left), 'man', 'men')} (left), {count(len(market.right), 'woman', 'women')} "
        f"(right) and {count(market.pair_count, 'edge')}. Critical: {listing(critical) or 'nobody'}."
    )
    terminal.say("\n1. Reductions")
    terminal.say_table(
        ["graph", "men", "women", "edges", "its stable matchings give"],
        [
            [_GRAPHS[goal], *(f"{n:,}" for n in size.values()), f"the {goal} matchings"]
            for goal, size in document["reductions"].items()
        ],
    )
    terminal.say(f"\n2. Popular edges, by the stable edge test: {len(document['edges']):,}")
    terminal.say_table(
        ["man", "woman", "stable in G'", "stable in G''"],
        [
            [e["left"], e["right"], *(results.yes_or_no(e[goal]) for goal in _GRAPHS)]
            for e in document["edges"]
        ],
    )


def _say_levels(document: dict[str, Any], *, given: bool) -> None:
    levels = document["levels"]
    claims = ", ".join(goal if document[goal] else f"not {goal}" for goal in _GRAPHS)
    origin = "" if given else " (the image of the men's best stable matching of G'; --matching gives another)"
    terminal.say(f"\n3. The matching{origin}\n{_edges(document['pairs'])}\nIt is popular, {claims}.")

    terminal.say("\n4. Labels of the edges outside it, with the levels of Algorithm 1")
    terminal.say_table(
        ["man", "woman", "label", "levels"],
        [
            [m, w, "({:+},{:+})".format(*label), f"{levels['left'][m]} to {levels['right'][w]}"]
            for m, w, label in map(dict.values, document["labels"])
        ],
    )
    terminal.say("\n5. Algorithm 1")
    _say_by_level(levels)
    faults = [f"  condition {fault['condition']}: {fault['reason']}" for fault in document["violations"]]
    terminal.say("\n".join([f"The conditions for minimal {'fail:' if faults else 'hold.'}", *faults]))
    terminal.say("\n6. Algorithm 2")
    if document["dominant_levels"] is None:
        terminal.say(f"It stops, because {document['dominant_levels_stopped']}.")
    else:
        _say_by_level(document["dominant_levels"])
        terminal.say("The conditions for dominant hold.")


def _say_by_level(levels: dict[str, dict[Any, int]]) -> None:
    terminal.say_table(
        ["level", "men", "women"],
        [
            [level, *(_names(name for name, at in side.items() if at == level) for side in levels.values())]
            for level in sorted({*levels["left"].values(), *levels["right"].values()}, reverse=True)
        ],
    )


def _say_parts(document: dict[str, Any]) -> None:
    terminal.say("\n7. Alternating paths")
    for path, goal in (("srap", "minimal"), ("siap", "dominant")):
        found = f"none, as the matching is {goal}" if document[goal] else _edges(document[path])
        terminal.say(f"{path.upper()}: {found}")
    terminal.say("\n8. Partition")
    terminal.say_table(
        ["part", "men", "women"],
        [[name, _names(part["left"]), _names(part["right"])] for name, part in document["parts"].items()],
    )
    for number, (goal, graph) in enumerate(_GRAPHS.items(), 1):
        result = document[f"to_{goal}"]
        same = " (unchanged)" if document[goal] else ""
        terminal.say(
            f"\n{8 + number}. Transformation {number}\nA {goal} matching{same}: {_edges(result['pairs'])}"
        )
        copies = [(paper.Copy(m, i), w) for (m, w), i in zip(result["pairs"], result["levels"], strict=True)]
        terminal.say(f"Its pre-image in {graph}, without the dummies: {_edges(copies)}")


def _names(names: Iterable[object]) -> str:
    return ", ".join(map(show, names)) or "-"


def _edges(edges: Iterable[tuple[object, object]]) -> str:
    return " ".join(f"({show(man)}, {show(woman)})" for man, woman in edges) or "no pairs"
