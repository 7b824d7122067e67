"""Where the guess stops: whole readings on offer, and only advice that was tried."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import popmatch as pm
from popmatch._tables import offers

LISTS = {
    "Ana": ["Kiln", "Loom", "Forge"],
    "Ben": ["Kiln", "Forge", "Loom"],
    "Cai": ["Loom", "Kiln", "Forge"],
    "Dev": ["Loom", "Forge", "Kiln"],
    "Eli": ["Forge", "Kiln", "Loom"],
    "Fay": ["Forge", "Loom", "Kiln"],
}
PLACES = LISTS["Ana"]


def table(header, row):
    return "\n".join([*filter(None, [header]), *(row(name, listed) for name, listed in LISTS.items())]) + "\n"


def ranks(listed, between=","):
    return between.join(str(listed.index(place) + 1) for place in PLACES)


ONE_CELL = table("Nro,Kuka,Vuosi,Järjestä", lambda a, x: f"{ord(a[0])},{a},7,{';'.join(x)};")
GRID = table("Name,Kiln,Loom,Forge", lambda a, x: f"{a},{ranks(x)}")


@pytest.fixture
def reading(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def guess(left, fields=None, **others):
        for section, text in {"left": left, **others}.items():
            Path(f"{section}.csv").write_text(text, encoding="utf-8")
        files = {section: {"file": f"{section}.csv"} for section in ("left", *others)}
        return pm.Recipe.guess(files | {"left": files["left"] | (fields or {})}).inspect()

    return guess


def offered(found):
    assert found.market is None
    return [dict(offer.read().left.preferences) for offer in found.offers]


@pytest.mark.parametrize(
    "left",
    [
        ONE_CELL,
        GRID,
        table(
            "Kuka,Aika,Eka,Toka,Kolmas",
            lambda a, x: f"{a},2026-03-04 10:0{len(a)}:{ord(a[0]) - 50},{','.join(x)}",
        ),
        table("Kuka,Vastaus", lambda a, x: f"{a},{' '.join('{' + place + '}' for place in x)}"),
        table(" Kiln Loom Forge", lambda a, x: f"{a} {ranks(x, ' ')}"),
        table("0,1,2,3\nKuka,Kiln,Loom,Forge", lambda a, x: f"{a},{ranks(x)}"),
        table(None, lambda a, x: f"7b,{a},{','.join(x)}"),
        table("Kuka,Kohde,Arvo", lambda a, x: "\n".join(f"{a},{b},{n}" for n, b in enumerate(x, 1))),
        "\n".join(",".join(row) for row in [list(LISTS), *zip(*LISTS.values(), strict=True)]),
    ],
    ids=[
        "one cell",
        "grid",
        "choices",
        "braces",
        "short header",
        "two headers",
        "no header",
        "pairs",
        "turned",
    ],
)
def test_the_right_lists_come_first_without_english_headers(reading, left):
    assert offered(reading(left))[0] == LISTS


def test_what_no_cell_can_tell_is_offered_both_ways(reading):
    assert offered(reading(GRID))[:2] == [LISTS, {name: listed[::-1] for name, listed in LISTS.items()}]
    ticked = [offer.inspect().lists()["Ana"] for offer in reading(ONE_CELL).offers[:2]]
    assert ticked == [[["Kiln"], ["Loom"], ["Forge"]], [["Kiln", "Loom", "Forge"]]]


def test_the_words_of_a_scale_are_offered_in_their_order(reading):
    scale = ["Preferred", "Available but not preferred", "Conflict"]
    cells = {name: ",".join(scale[listed.index(b)] for b in PLACES) for name, listed in LISTS.items()}
    found = reading(table("Name,Tue 8:00,Tue 10:20,Wed 8:00", lambda a, _: f"{a},{cells[a]}"))
    assert offered(found)[0]["Ben"] == ["Tue 8:00", "Wed 8:00"]


def test_offers_show_a_list_in_which_they_differ(reading):
    found = reading(
        table("Name,Choice 1,Choice 2,Choice 3", lambda a, x: f"{a},{','.join(x)}") + "Fay,Kiln\n"
    )
    assert [offer.examples[-1] for offer in found.offers] == ["Fay: Kiln", "Fay: Forge > Loom > Kiln"]
    assert "of repeats, the last counts" in found.offers[0].tables["left"]


def test_an_offer_is_a_recipe_that_needs_no_guess(reading):
    offer = reading(ONE_CELL).offers[0]
    offer.save("chosen.toml")
    assert pm.read("chosen.toml").left.preferences == LISTS
    assert offer.counts == "6 applicants, 3 places, 3 seats"


def test_the_command_offers_and_takes_a_reading(reading, run):
    reading(ONE_CELL)
    stopped = run("solve", "--left", "left.csv")
    assert stopped.status == 2
    assert "Ana: Kiln > Loom > Forge" in stopped.err
    assert "Ana: Kiln = Loom = Forge" in stopped.err
    taken = run("convert", "--left", "left.csv", "--reading", 1, "--json", "--save-recipe", "r.toml")
    assert taken.json["left"]["Ben"]["prefers"] == LISTS["Ben"]
    assert pm.read("r.toml").left.preferences == LISTS
    assert (
        "65"
        in run("convert", "--left", "left.csv", "--reading", 1, "--left-name", "Nro", "--json").json["left"]
    )
    assert "names no reading" in run("solve", "--left", "left.csv", "--reading", 4).err
    assert "tables that are guessed" in run("solve", "r.toml", "--reading", 1).err


@pytest.mark.skipif(os.name == "nt", reason="it needs a pseudo-terminal")
@pytest.mark.parametrize(("typed", "status"), [(b"9\n2\n", 0), (b"\n", 2)])
def test_a_terminal_asks(reading, typed, status):
    reading(GRID)
    ours, theirs = os.openpty()
    os.write(ours, typed)
    command = [sys.executable, "-m", "popmatch", "convert", "--left", "left.csv"]
    done = subprocess.run(command, stdin=theirs, stderr=theirs, stdout=subprocess.PIPE, text=True, timeout=60)
    assert b"Which is right?" in os.read(ours, 4000)
    assert done.returncode == status
    assert ('"Ana": {"prefers": ["Forge", "Loom", "Kiln"]}' in done.stdout) == (status == 0)
    for end in (ours, theirs):
        os.close(end)


def test_a_guess_that_succeeds_shows_its_lists_and_seeks_no_others(reading, run, monkeypatch):
    monkeypatch.setattr(offers.Search, "__init__", None)
    found = reading(GRID, {"cells": "ranks"})
    assert (found.market.left.preferences, found.offers) == (LISTS, [])
    told = run("solve", "--left", "left.csv", "--cells", "ranks").err
    assert "Read as 6 applicants, 3 places, 3 seats:\n  Ana: Kiln > Loom > Forge\n  Ben:" in told


def test_a_clear_rival_to_an_accepted_guess_is_a_warning(reading):
    left = table(
        "Kuka,Toive 1,Toive 2,Toive 3", lambda a, x: f"{a},{','.join(str(101 + PLACES.index(b)) for b in x)}"
    )
    found = reading(left, {"cells": "scores"})
    assert "Ana: 101 > 102 > 103" in " ".join(found.warnings)
    assert found.offers[0].read().left.preferences["Ben"] == ["101", "103", "102"]


@pytest.mark.parametrize("code", ["{n:02}:{name}", "{n}"])
def test_saying_which_number_is_best_does_not_make_choices_a_grid(reading, code):
    coded = {name: code.format(n=n, name=name) for n, name in zip((4, 7, 11), PLACES, strict=True)}
    left = table("Name,第１志望,第２志望,第３志望", lambda a, x: f"{a},{','.join(map(coded.get, x))}")
    assert [
        fault.remedies for fault in reading(left).faults if fault.remedies[:1] == [("left", "cells", "ranks")]
    ] == []
    assert offered(reading(left, {"cells": "ranks"}))[0]["Ben"] == list(map(coded.get, LISTS["Ben"]))


@pytest.mark.parametrize("cells", ["ranks", "scores"])
def test_nor_does_it_make_a_grid_of_the_columns_beside_a_ranking(reading, cells):
    assert [(fault.code, fault.remedies) for fault in reading(ONE_CELL).faults] == [("which-layout", [])]
    assert offered(reading(ONE_CELL, {"cells": cells}))[0] == LISTS


def test_a_grid_with_no_column_left_is_a_fault(reading):
    reading(GRID)
    fields = {"file": "left.csv", "layout": "grid", "cells": "ranks", "name": "A:D"}
    assert "no column is left" in pm.Recipe({"left": fields}).inspect().faults[0]


def test_a_split_alone_does_not_make_a_ranking_a_tie(reading):
    assert offered(reading(ONE_CELL, {"columns": "Järjestä", "split": ";"}))[0] == LISTS


def test_named_columns_do_not_shift_a_grid_whose_header_is_short(reading):
    left = table("Kiln,Loom,Forge", lambda a, x: f"{a},{ranks(x)}")
    assert "has no header" in reading(left, {"cells": "ranks", "columns": "B:C"}).faults[0]


def test_one_form_with_both_sides(reading):
    rows = [f"{n},Guide,{n % 4 + 1},{(n + 1) % 4 + 1},," for n in range(1, 5)]
    rows += [f"{n},Student,,,{n},{n % 4 + 1}" for n in range(1, 5)]
    found = reading(
        "\n".join(["Badge,Role,Student wish 1,Student wish 2,Guide wish 1,Guide wish 2", *rows]),
        {"repeats": "last"},
    )
    lists = found.offers[0].inspect().lists
    assert (lists("left")["1"], lists("right")["1"]) == ([["1"], ["2"]], [["2"], ["3"]])


def test_several_places_along_a_row(reading):
    staff = "Tutor,Offer #1,Pick 1,Pick 2,Offer #2,Pick 1,Pick 2\n"
    staff += "Uma,Kiln,Ana,Ben,Loom,Ben,Cai\nVic,Forge,Eli,Ana,,,\n"
    found = reading(table("Name,Rank 1,Rank 2,Rank 3", lambda a, x: f"{a},{','.join(x)}"), right=staff)
    wanted = {"Kiln": ["Ana", "Ben"], "Loom": ["Ben", "Cai"], "Forge": ["Eli", "Ana"]}
    assert found.offers[0].read().right.preferences == wanted


def test_a_slip_is_reported_and_not_read_around(reading):
    quotas = "Project,Seats\nKiln,2\nLoom,2\nForge,2\n"
    left = table("Name,Choice 1,Choice 2,Choice 3", lambda a, x: f"{a},{','.join(x)}").replace(
        "Forge\n", "Forgee\n", 1
    )
    found = reading(left, right_quotas=quotas)
    assert ([fault.name for fault in found.faults], found.offers) == (["Forgee"], [])
    found = reading(
        ONE_CELL.replace("Forge;\n", "Forgee;\n", 1).replace(",7,", ",Kiln,"), right_quotas=quotas
    )
    assert "Forgee" in [fault.name for fault in found.faults]


def test_a_warning_advises_only_what_works(reading):
    left = "Name,Prearranged,1st choice\nAna,Yes,Kiln\nBen,No,Loom\n"
    (warning,) = reading(left).warnings
    assert "looks like a rule" in warning
    assert warning.remedies == []
    (warning,) = reading("Name,Allocated,1st choice\nAna,Kiln,Kiln\nBen,,Loom\n").warnings
    assert warning.remedies == [("left", "locked_column", "Allocated")]


def test_the_column_of_a_groups_places_is_found_or_advised(reading):
    left = "Name,Choice 1,Choice 2\nAna,Kiln,Loom\nBen,Forge,Kiln\n"
    found = reading(left, groups="Supervisor,Capacity,Projects\nUma,1,Kiln Loom\nVic,2,Forge\n")
    assert found.faults[0].remedies == [("groups", "places_column", "Projects")]
    assert found.offers[0].read().groups["Uma"].places == ["Kiln", "Loom"]


def test_a_lock_on_someone_without_a_list_advises_the_roster(reading, run):
    reading("Name,Choice 1\nAna,Kiln\nBen,Loom\n", locked="Name,Activity\nUma,Kiln\n")
    given = "solve", "--left", "left.csv", "--locked", "locked.csv"
    assert '--roster "locked.csv"' in run(*given).err
    assert ["Uma", "Kiln"] in run(*given, "--roster", "locked.csv", "--json").json["pairs"]
