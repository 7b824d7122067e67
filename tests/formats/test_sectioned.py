import random

import pytest
from hypothesis import given, settings
from markets import markets

import popmatch as pm
from popmatch._api.market import market_of
from popmatch._formats import sectioned
from popmatch._model.spec import Spec

TEXT = """# invented
@PartitionA
ana@example.org, Zoë (0), a3 ;
@End
@PartitionB
b1(1, 2), a-rather-long-name-1 (3), a-rather-long-name-2;  # @End in a comment
@End
@PreferenceListsB
a-rather-long-name-2: a3;
b1 : (a3, ana@example.org), Zoë ;
@End
@PreferenceListsA
a3: a-rather-long-name-2,
    (b1);
ana@example.org: b1;
Zoë: ;
@End"""


def parse(text):
    return market_of(Spec(sectioned.parse(text.encode(), "m.txt"), "listed"))


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_every_feature(end):
    long = "a-rather-long-name-"
    assert parse(TEXT.replace("\n", end)) == pm.Market(
        pm.Side({"ana@example.org": ["b1"], "Zoë": [], "a3": [f"{long}2", "b1"]}, {"Zoë": 0}),
        pm.Side(
            {"b1": ["a3", "ana@example.org"], f"{long}1": [], f"{long}2": ["a3"]},
            {"b1": 2, f"{long}1": 3},
            {"b1": 1},
        ),
    )


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("(0), a3", "(0), a3, a3", 'line 3: "a3" is declared more than once'),
        ("(0), a3", "(0) a3", 'line 3: expected "," or ";", found "a3"'),
        ("(0)", "(-1)", 'line 3: expected a whole number, found "-1"'),
        ("(0)", "(99999999999999999999999)", "line 3: the quota"),
        ("(1, 2)", "(3, 2)", 'line 6: "b1" has a minimum above its capacity'),
        ("(1, 2)", "(1, 2, 3)", 'line 6: expected ")", found ","'),
        ("a3 ;", "a3 ; a4", 'line 3: expected @End after the ";"'),
        ("Zoë: ;", "Zoë: b1", 'line 17: expected "," or ";", found @End'),
        ("Zoë: ;", "Zoë b1;", 'line 16: expected ":"'),
        ("Zoë: ;", "Zoë: b1,;", "line 16: expected a name"),
        ("Zoë: ;", "Zoë: ((b1));", "line 16: expected a name"),
        ("Zoë: ;", "Zoë: b1, b1;", 'line 16: "b1" is in this list more than once'),
        ("Zoë: ;", "Zoë: b11;", 'line 16: "b11" is listed, but is not in @PartitionB (did you mean "b1"?)'),
        ("Zoë: ;", "b1: ;", 'line 16: "b1" has a list, but is not in @PartitionA'),
        ("Zoë: ;", "a3: ;", 'line 16: "a3" has more than one list'),
        ("Zoë: ;", "Zoë: b1\x1b;", 'line 16: expected "," or ";", found "\\x1b"'),
        ("# invented", "invented", "line 1: this text is outside any section"),
        ("# invented", "@End", "line 1: this @End closes no section"),
        ("Zoë: ;\n@End", "", 'line 12: "@PreferenceListsA" has no @End'),
        ("@PartitionB", "@PartitonB", 'line 5: "@PartitonB" is not a section (did you mean "@PartitionB"?)'),
    ],
)
def test_a_fault_names_its_line(old, new, fault):
    with pytest.raises(pm.InputError) as caught:
        parse(TEXT.replace(old, new))
    assert caught.value.faults[0].startswith(f"m.txt, {fault}")


def test_faults_come_all_at_once():
    with pytest.raises(pm.InputError) as caught:
        parse(TEXT.replace("(1, 2)", "(3, 2)").replace("2: a3;", "2: a4;").replace("Zoë: ;", "Zoë b1;"))
    assert [fault.split(":")[0] for fault in caught.value.faults] == [f"m.txt, line {n}" for n in (6, 9, 16)]


@settings(max_examples=60)
@given(markets())
def test_what_is_written_reads_back(market):
    assert parse(sectioned.render(market)) == market


def test_a_text_large_enough_for_two_threads_with_lists_in_any_order():
    market = pm.generate(6000, 3000, 8, capacity=2, critical=0.2)
    lines = sectioned.render(market).splitlines()
    first = lines.index("@PreferenceListsA") + 1
    lines[first : first + 6000] = random.Random(0).sample(lines[first : first + 6000], 6000)
    assert parse("\n".join(lines)) == market


def test_a_name_that_the_format_cannot_spell_is_refused():
    with pytest.raises(pm.InputError, match='"Ana B" cannot be written'):
        sectioned.render(pm.Market({"Ana B": []}, {}))


def test_the_files_of_graphmatching(shared):
    folder = shared / "data" / "graphmatching"
    good, bad = sorted(folder.glob("*.txt")), sorted(folder.glob("malformed/*.txt"))
    assert (len(good), len(bad)) == (16, 10)
    for path in good:
        market = pm.read(path)
        assert market.pair_count > 0
        assert pm.check(market, pm.solve(market)).dominant
    for path in bad:
        with pytest.raises(pm.InputError, match=r"line \d+"):
            pm.read(path)
