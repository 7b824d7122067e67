"""The quick way through JSON gives what the careful one gives, or gives up."""

import json
import random

import pytest

import popmatch as pm
from popmatch._formats import json_lists, json_market

NAMES = ["Ana", "Zoë", " Doe, Jo ", "a]b", "back\\slash/", "{}", "😀", "007"]


def both_ways(tmp_path, monkeypatch, text):
    (tmp_path / "m.json").write_text(text, encoding="utf-8")
    found = []
    for least in (0, 10**9):
        monkeypatch.setattr(json_market, "_WORTH_A_SCAN", least)
        try:
            market = pm.read(tmp_path / "m.json")
            found.append((market, market.left.names, market.right.names, pm.solve(market).pairs))
        except pm.InputError as error:
            found.append(error.faults)
    return found


def document(rng):
    lists = {name: rng.sample(NAMES, rng.randint(0, 4)) for name in NAMES}
    found = {"left": {name: {"prefers": listed} for name, listed in lists.items()}, "right": {}}
    for name in rng.sample(NAMES, len(NAMES)):
        listed = [other for other in NAMES if name in lists[other]]
        found["right"][name] = {"prefers": listed, "capacity": rng.randint(1, 3)}
        if rng.random() < 0.3:
            found["right"][name]["ranks"] = sorted(rng.randint(1, 3) for _ in listed)
    return found | {"groups": {"Lee": {"places": NAMES[:2], "capacity": 2, "prefers": NAMES}}}


@pytest.mark.parametrize("seed", range(10))
def test_a_plain_market_is_read_the_same(tmp_path, monkeypatch, seed):
    text = json.dumps(document(random.Random(seed)), ensure_ascii=seed % 2)
    assert json_lists.parse(text) is not None
    quick, careful = both_ways(tmp_path, monkeypatch, text)
    assert isinstance(quick[0], pm.Market)
    assert quick == careful


def test_a_damaged_one_is_read_or_refused_the_same(tmp_path, monkeypatch):
    rng = random.Random(0)
    pieces = ['"prefers"', '"prefers": 0', '"Ana", ', '\\"', '"', "[", "]", ",", "-", "0", "true", "\\", "\n"]
    for _ in range(300):
        text = json.dumps(document(rng), ensure_ascii=False)
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 0, 1, 5]) :]
        quick, careful = both_ways(tmp_path, monkeypatch, text)
        assert quick == careful, text
