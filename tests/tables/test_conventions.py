"""Random markets in random conventions: a recipe always reads them, and the guess is right or stops."""

import random

import pytest
from tables.conventions import unordered, write_market

import popmatch as pm

#: What a user adds when an error asks for it.
ANSWERS = ("cells", "words", "empty", "zero")


def is_right(reading, lists, seats):
    sides = [side for side in lists if lists[side] is not None]
    same = all(unordered(reading.lists(side)) == unordered(lists[side]) for side in sides)
    return same and dict(reading.market.right.capacity) == seats


def guess(fields, folder, given=("file",)):
    return pm.Recipe.guess({x: {k: own[k] for k in given if k in own} for x, own in fields.items()}, folder)


@pytest.mark.parametrize("seeds", [range(15), pytest.param(range(15, 130), marks=pytest.mark.slow)], ids=str)
def test_by_recipe_always_and_by_guess_rightly_or_not_at_all(tmp_path, seeds):
    guessed = 0
    for seed in seeds:
        fields, lists, seats = write_market(random.Random(seed), tmp_path)
        pm.Recipe(fields, tmp_path).save(tmp_path / "recipe.toml")
        reading = pm.Recipe.load(tmp_path / "recipe.toml").inspect()
        assert reading.faults == [], seed
        assert is_right(reading, lists, seats), seed

        for recipe in (guess(fields, tmp_path), guess(fields, tmp_path, ("file", *ANSWERS))):
            recipe.save(tmp_path / "recipe.toml")
            again = pm.Recipe.load(tmp_path / "recipe.toml").inspect()
            # What was guessed reads the same once it is saved, and a draft is no recipe.
            assert again.market == recipe.inspect().market, seed
            assert again.market is None or is_right(again, lists, seats), seed
        guessed += again.market is not None
    # Most of these conventions leave a question open, but a guess that always stopped would prove nothing.
    assert guessed >= 0.24 * len(seeds)


@pytest.mark.parametrize("seeds", [range(20), pytest.param(range(20, 120), marks=pytest.mark.slow)], ids=str)
def test_the_right_reading_is_taken_or_offered_and_all_advice_is_whole(tmp_path, seeds):
    missed = []
    for seed in seeds:
        fields, lists, seats = write_market(random.Random(seed), tmp_path)
        reading = guess(fields, tmp_path).inspect()
        # Each offer is read afresh, as its saved recipe would be.
        readings = [pm.Recipe(offer.fields, tmp_path).inspect() for offer in reading.offers]
        assert all(one.market for one in readings), seed
        if not any(is_right(one, lists, seats) for one in ([reading] if reading.market else readings)):
            missed.append(seed)
        open_ended = {x.field for fault in reading.faults for x in fault.remedies if x.value is None}
        assert open_ended <= {"file", "words"}, seed
    assert len(missed) <= 0.03 * len(seeds), missed
