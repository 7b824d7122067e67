"""Every kind of sentence in an explanation or a letter, held against the facts of random markets."""

import csv
import random
import re
from collections import Counter

import pytest
from elections import tiers
from markets import changed_market, ruled_market, tied_market

import popmatch as pm
from popmatch import exhaustive

NAME = r"[\w-]+"


class Facts:
    """What is so in one matching, from its public pairs and quotas alone."""

    def __init__(self, market, matching, found):
        self.market, self.found = market, found
        self.pairs, self.late = set(matching), set(matching.roster_pairs)
        self.told = set(market.published) if market.promise in ("no-worse", "same") else set()
        self.reserved = self.late & self.told
        self.blocking = pm.check(market, matching).blocking_pairs
        self.sides = market.left, market.right
        self.tiers = [tiers(side) for side in (market.with_ties("keep").left, market.with_ties("keep").right)]
        self.group = {place: name for name, group in market.groups.items() for place in group.places}

    def side(self, name):
        return int(name in self.market.right)

    def pair(self, x, y):
        return (y, x) if self.side(x) else (x, y)

    def partners(self, name, pairs=None):
        s = self.side(name)
        return {pair[1 - s] for pair in (self.pairs if pairs is None else pairs) if pair[s] == name}

    def before(self, name):
        s = self.side(name)
        return {pair[1 - s] for pair in self.market.published if pair[s] == name}

    def now(self, name):
        return self.partners(name, self.pairs | self.late)

    def room(self, name):
        """The seats that are neither filled nor promised to someone who sent no list."""
        return self.sides[self.side(name)].capacity[name] - len(
            self.partners(name, self.pairs | self.reserved)
        )

    def minimum(self, name):
        return self.sides[self.side(name)].minimum[name]

    def tier(self, name, other):
        return self.tiers[self.side(name)][name][other]

    def load(self, group):
        return sum(self.group.get(place) == group for _, place in self.pairs | self.reserved)

    def is_full(self, group):
        return self.load(group) >= self.market.groups[group].capacity

    def is_matching(self, pairs):
        try:
            pm.Matching(self.market, sorted(pairs))
        except pm.InputError:
            return False
        return True

    def is_closed(self, place):
        return place in self.market.may_close and not self.partners(place)

    def is_promised_away(self, other, who):
        rest = (
            x
            for x in self.partners(other)
            if self.pair(other, x) not in self.told and not self.is_settled(other, x)
        )
        return not self.room(other) and all(self.tier(other, x) < self.tier(other, who) for x in rest)

    def is_settled(self, x, y):
        return self.pair(x, y) in self.market.locked


def loses(f, pair, loser, lost, fate):
    """That pair is in the way, and what is left once it has gone is as the sentence says."""
    gone = f.pair(loser, lost)
    left = f.partners(loser, f.pairs - {gone} | {pair})
    is_as_told = {
        None: left or f.partners(loser, f.late),
        " and be left with nothing": not left and not f.partners(loser, f.late),
        " and be short of a required minimum": len(left) < f.minimum(loser),
    }[fate]
    return gone in f.pairs and not f.is_settled(*gone) and is_as_told


def popular(f, pair):
    return [pair in matching for matching in f.found.popular]


def is_infeasible(f, pair):
    return not any(pair in matching for matching in f.found.feasible)


#: Each takes the facts, the pair that the sentence is about, and the sentence's parts.
OF_OPTIONS = {
    r"Assigned\.": lambda f, pair: pair in f.pairs,
    r"Assigned, from the seats that those who sent a list left empty\.": lambda f, pair: pair in f.late,
    r"It is outside the vote\.": lambda f, pair: pair in f.late,
    r"(#) does not list (#)\.": lambda f, pair, *_: pair[1] not in f.tiers[0][pair[0]],
    r"This pair is forbidden\.": lambda f, pair: pair in f.market.forbidden,
    r"One of the two has capacity 0\.": lambda f, pair: 0 in (f.sides[s].capacity[pair[s]] for s in (0, 1)),
    r"(#) is closed: .*": lambda f, _, place: f.is_closed(place),
    r"(#) was cancelled\.": lambda f, _, place: place in f.market.cancelled,
    r"Every seat of (#) is settled by the promise, or by a lock\.": lambda f, _, who: (
        not f.room(who) and all(f.is_settled(who, x) or f.pair(who, x) in f.told for x in f.partners(who))
    ),
    r"(#) has no seat left: each is settled .* before (#)\.": lambda f, _, other, who: f.is_promised_away(
        other, who
    ),
    r"Locked pairs take every seat that (#) has\.": lambda f, _, who: (
        not f.room(who) and all(f.is_settled(who, other) for other in f.partners(who))
    ),
    r"(#) ranks (#) higher\.": lambda f, pair, who, current: (
        current in f.partners(who) and f.tier(who, current) < f.tier(who, pair[1 - f.side(who)])
    ),
    r"(#) ranks it equal to (#)(?:, and the tie-break chose #)?\.": lambda f, pair, who, current: (
        current in f.partners(who) and f.tier(who, current) == f.tier(who, pair[1 - f.side(who)])
    ),
    r"(#) has no seat left, and ranks everyone it has above (#)\.": lambda f, _, other, who: (
        not f.room(other) and all(f.tier(other, x) < f.tier(other, who) for x in f.partners(other))
    ),
    r"(#) has no seat left\.": lambda f, _, other: not f.room(other),
    r"(?:It ranks )?(#) (?:equal to|has no stronger claim than) (#), .*": lambda f, pair, who, rival: (
        rival in f.partners(other := pair[1 - f.side(who)]) and f.tier(other, rival) == f.tier(other, who)
    ),
    r"(#) has no seat left: everyone it has is locked .* comes before (#)\.": lambda f, _, other, who: (
        not f.room(other)
        and all(f.is_settled(other, x) or f.tier(other, x) < f.tier(other, who) for x in f.partners(other))
    ),
    r"(#) has room, but (#) has (\d+) of \d+ applicants, and would give up none of them for (#)\.": (
        lambda f, _, place, group, load, applicant: (
            f.room(place)
            and f.is_full(group)
            and f.load(group) == int(load)
            and (f.sides[0].capacity[applicant] > 1 or group not in map(f.group.get, f.partners(applicant)))
        )
    ),
    r"(#) has room, and (#) already has a seat with (#), who does not prefer the move\.": (
        lambda f, _, place, applicant, group: (
            f.room(place) and f.group[place] == group and group in map(f.group.get, f.partners(applicant))
        )
    ),
    r"This pair blocks the matching: both would rather be together\.": lambda f, pair: pair in f.blocking,
    r"This pair blocks only through a tie-break: .*": lambda f, pair: (
        pair in f.blocking and f.market.ties != "keep"
    ),
    r"This pair blocks the matching: (#) could move within (#), displacing nobody\.": (
        lambda f, pair, applicant, _: (
            pair in f.blocking
            and any(f.is_matching(f.pairs - {(applicant, x)} | {pair}) for x in f.partners(applicant))
        )
    ),
    r"This pair blocks the matching: (#) is full, but prefers it to another seat of (#)\.": (
        lambda f, _, group, applicant: f.is_full(group) and group in map(f.group.get, f.partners(applicant))
    ),
    r"If they were paired, (#) would lose (#)( and .*)?\.": loses,
    r"Every popular matching has this pair\.": lambda f, pair: all(popular(f, pair)),
    r"Some popular matchings have this pair, and some do not\.": lambda f, pair: (
        len(set(popular(f, pair))) == 2
    ),
    r"At least one popular matching has this pair\.": lambda f, pair: any(popular(f, pair)),
    r"No popular matching has this pair: it is always outvoted\.": lambda f, pair: not any(popular(f, pair)),
    r"No popular matching has this pair: (?:the .* rule it out|.* has it)\.": is_infeasible,
    r"No matching can have this pair\.": lambda f, pair: not any(pair in m for m in f.found.matchings),
    r"The pair is locked\.": lambda f, pair: pair in f.market.locked,
    r"No popular matching was found that has this pair, though there may be one\.": lambda f, pair: (
        not is_infeasible(f, pair)
    ),
}

#: Each takes the facts, whom the sentence is about, and its parts.
OF_PEOPLE = {
    r"# was cancelled\.": lambda f, who: who in f.market.cancelled,
    r"That is as it was published\.": lambda f, who: f.before(who) == f.now(who) != set(),
    r"The published allocation has no place for # either\.": lambda f, who: not f.before(who) | f.now(who),
    r"# has capacity 0, and takes nobody\.": lambda f, who: f.sides[f.side(who)].capacity[who] == 0,
    r"# is closed: it runs with at least (\d+) or not at all\.": lambda f, who, least: (
        f.is_closed(who) and f.minimum(who) == int(least)
    ),
    r"# sent no list, and (was given|no seat was left).*": lambda f, who, fate: (
        bool(f.partners(who, f.late)) == (fate == "was given")
    ),
    r"# has (\d+) of \d+ seats filled.*": lambda f, who, held: len(f.partners(who)) == int(held),
    r"# has (#)(?:, their \w+ choice|, which they did not list)?\.": lambda f, who, x: f.partners(who) == {x},
    r"# is not matched\.": lambda f, who: not f.partners(who, f.pairs | f.late),
    r"# has nobody who sent a list\.": lambda f, who: not f.partners(who) and f.partners(who, f.late),
    r"The minimum of \d+ is (?:met|missed by (\d+))\.": lambda f, who, short: (
        max(f.minimum(who) - len(f.partners(who)), 0) == int(short or 0)
    ),
    r"It also takes (\d+) from the roster .*": lambda f, who, late: len(f.partners(who, f.late)) == int(late),
    r"(\d+) seats? (?:is|are) empty\.": lambda f, who, empty: (
        f.room(who) - len(f.partners(who, f.late - f.reserved)) == int(empty)
    ),
    r"(?:Of the (?:other )?options that # \w+, .*|# lists no (?:other )?options\.)": lambda f, who: (
        f.room(who) or f.partners(who, f.reserved)
    ),
}


def names(text):
    return set(re.split(", | and ", text))


def moved(f, who, old, new, way):
    if way and min(f.before(who)) in f.tiers[0][who]:
        was, now = f.tier(who, old), f.tier(who, new)
        assert way == ("a higher" if now < was else "a lower" if now > was else "an equal")
    return (names(old), names(new)) == (f.before(who), f.now(who))


def is_overbooked(f, _, holder):
    """More were promised its seats, or are locked to them, than it has."""
    claims = {pair for pair in f.told if pair[0] in f.market.left} | set(f.market.locked)
    if holder in f.market.groups:
        return sum(f.group.get(b) == holder for _, b in claims) > f.market.groups[holder].capacity
    return len(f.partners(holder, claims)) > f.sides[f.side(holder)].capacity[holder]


#: Why an applicant moved. Each takes the facts, their name, and the sentence's parts.
OF_MOVES = {
    r"# had no place, and now has (.*)\.": lambda f, who, new: (
        (f.before(who), f.now(who)) == (set(), names(new))
    ),
    r"# had (.*), and now has no place\.": lambda f, who, old: (
        (f.before(who), f.now(who)) == (names(old), set())
    ),
    r"# moved from (.*) to (.*?)(?:, (an? \w+) choice)?\.": moved,
    r"(#) was cancelled\.": lambda f, _, place: place in f.market.cancelled,
    r"(#) has closed\.": lambda f, _, place: f.is_closed(place),
    r"# may not go to (#)\.": lambda f, who, place: (who, place) in f.market.forbidden,
    r"# is locked to (.*)\.": lambda f, who, places: all(f.is_settled(who, x) for x in names(places)),
    r"(?:Locked pairs take every seat of )?(#)(?: has no seats)?\.": lambda f, who, holder: (
        not any(
            (who, place) in m and set(f.market.locked) <= set(m)
            for m in f.found.matchings
            for place in f.before(who)
            if holder in (who, place, f.group.get(place))
        )
    ),
    r"(?:Locked pairs leave )?(#) (?:has )?fewer seats than were promised\.": is_overbooked,
    r"(#) has no seat left for someone who sent no list\.": lambda f, who, place: (
        who in f.market.roster
        and (is_overbooked(f, who, place) or is_overbooked(f, who, f.group.get(place, who)))
    ),
    r"(#) now takes (.*)\.": lambda f, _, place, new: names(new) == f.now(place) - f.before(place),
    r"(.*), who had (#), ha(?:s|ve) left\.": lambda f, _, gone, place: (
        names(gone) == f.before(place) - {*f.market.left}
    ),
    r"(.*) no longer ha(?:s|ve) (#)\.": lambda f, _, others, place: (
        names(others) <= f.before(place) - f.now(place)
    ),
    r"(#) needs them for its minimum\.": lambda f, _, place: len(f.partners(place)) <= f.minimum(place),
    r"(#) is full, and (.*) gave up a seat there\.": lambda f, _, group, others: (
        f.is_full(group) and all(group in map(f.group.get, f.before(x) - f.now(x)) for x in names(others))
    ),
    r"(#) had a seat to spare\.": lambda f, _, place: len(f.before(place)) < f.market.right.capacity[place],
}

#: What a letter says of a place. Each takes the facts, whom it is to, and the place.
OF_PLACES = {
    "did not list you": lambda f, who, place: place not in f.tiers[f.side(who)][who],
    "could not take you under the rules": lambda f, who, place: f.pair(who, place) in f.market.forbidden,
    "had no seats": lambda f, _, place: f.sides[f.side(place)].capacity[place] == 0,
    "was cancelled": lambda f, who, place: f.pair(who, place)[1] in f.market.cancelled,
    "had no seat left after those who had been promised one.*": lambda f, who, place: f.is_promised_away(
        place, who
    ),
    "will not run": lambda f, who, place: f.is_closed(f.pair(who, place)[1]),
    "had no seat left after those with a stronger claim": lambda f, who, place: (
        not f.room(place) and all(f.tier(place, x) < f.tier(place, who) for x in f.partners(place))
    ),
    "had no seat left(?:: equal claims .*|, although your claim .*)": lambda f, who, place: (
        not f.room(place) and any(f.tier(place, x) == f.tier(place, who) for x in f.partners(place))
    ),
    "had no seat left": lambda f, _, place: not f.room(place),
    "could take nobody more, because .*": lambda f, _, place: f.is_full(f.group[place]),
    "could have taken you only at the cost of someone else's seat": lambda f, _, place: not f.room(place),
    "could have taken you only by leaving (#) short of its minimum": lambda f, who, _, current: (
        not f.room(who) and current in f.partners(who) and len(f.partners(current)) <= f.minimum(current)
    ),
    "could not (?:be yours.*|take you under the minimums and the rules)": lambda f, who, place: is_infeasible(
        f, f.pair(who, place)
    ),
    "could have taken you only at .* same supervisor": lambda f, _, place: f.is_full(f.group[place]),
    "had room, but you were given another place with the same supervisor instead": lambda f, who, place: (
        f.room(place) and any(f.group.get(x) == f.group[place] for x in f.partners(who))
    ),
    "was not given to you, although nobody else's claim stood in the way": lambda f, _, place: f.room(place),
}


def sentences(text):
    return re.split(r"(?<=\.) ", text)


def holds(kinds, sentence, met, *known):
    """The sentence is of one kind, and true."""
    for pattern, is_true in kinds.items():
        if found := re.fullmatch(pattern.replace("#", NAME), sentence):
            met[pattern] += 1
            return is_true(*known, *found.groups())
    raise AssertionError(f"no kind of sentence: {sentence}")


def check_explanations(facts, matching, met):
    for s, side in enumerate(("left", "right")):
        for name in facts.sides[s].names:
            # Without effort, some statuses stay open.
            told = pm.explain(facts.market, name, side, matching, effort=len(facts.pairs) % 2)
            summary = told.summary
            if s == 0 and facts.market.promise and facts.before(name) != facts.now(name):
                *summary, why = summary
                for sentence in sentences(why):
                    assert holds(OF_MOVES, sentence, met, facts, name), (name, why)
            for sentence in sentences(" ".join(summary)):
                assert holds(OF_PEOPLE, sentence, met, facts, name), (name, sentence)
            for option in told.options:
                pair = facts.pair(name, option.partner)
                for sentence in sentences(option.reason):
                    assert holds(OF_OPTIONS, sentence, met, facts, pair), (name, pair, option.reason)
                gone = {facts.pair(*x) for x in re.findall(rf"({NAME}) would lose ({NAME})", option.reason)}
                if len(gone) == 2 and facts.market.kind != "many-to-many":
                    # Nobody is said to lose a seat who could keep it.
                    assert not any(facts.is_matching(facts.pairs - {x} | {pair}) for x in gone), option.reason


def check_letters(facts, matching, path, met):
    pm.report.save_letters(matching, path)
    for row in csv.DictReader(path.read_text().splitlines()):
        who = row["name"]
        assert set(filter(None, row["place"].split("; "))) == facts.partners(who, facts.pairs | facts.late)
        for sentence in sentences(row["reason"]):
            if lost := re.fullmatch(rf"You no longer have ({NAME})(, .*)?\.", sentence):
                assert lost[1] in facts.before(who) - facts.now(who)
                assert (lost[2] == ", which was cancelled") == (lost[1] in facts.market.cancelled)
            elif risen := re.fullmatch(rf"You have moved up from ({NAME})\.", sentence):
                assert risen[1] in facts.before(who) - facts.now(who)
                assert min(facts.tier(who, x) for x in facts.now(who)) < facts.tier(who, risen[1])
            elif sentence.startswith(("You have no", "You listed nothing", "You asked for no")):
                assert not row["place"], sentence
            elif not sentence.startswith(("You have", "No list came")):
                places, why = re.fullmatch(rf"({NAME}(?:(?:, | and ){NAME})*) (.*)\.", sentence).groups()
                for place in re.split(", | and ", places):
                    assert holds(OF_PLACES, re.sub("^were", "was", why), met, facts, who, place), (
                        who,
                        sentence,
                    )


def one_way(seed):
    """A market in which some listings are not returned."""
    market = tied_market(seed)
    lists = {name: listed[1:] for name, listed in market.right.preferences.items()}
    return pm.Market(market.left, pm.Side(lists, market.right.capacity), ties="keep")


def check_markets(seeds, path):
    met = Counter()
    for seed in seeds:
        make = {0: one_way, 1: changed_market, 2: changed_market, 3: changed_market}.get(
            seed % 10, ruled_market
        )
        market, rng = make(seed), random.Random(seed)
        try:
            found = exhaustive.search(market)
        except pm.InputError:
            continue
        with_locks = [m for m in found.matchings if set(market.locked) <= set(m)]
        for matching in (pm.solve(market), rng.choice(found.feasible), rng.choice(with_locks)):
            facts = Facts(market, matching, found)
            try:
                check_explanations(facts, matching, met)
                check_letters(facts, matching, path, met)
            except AssertionError as error:
                error.add_note(f"seed {seed}: {market}, {matching.pairs}")
                raise
    return met


def test_the_sentences_are_true(tmp_path):
    assert check_markets(range(30), tmp_path / "letters.csv")


@pytest.mark.slow
def test_every_kind_of_sentence_is_met_and_true(tmp_path):
    met = check_markets(range(30, 400), tmp_path / "letters.csv")
    assert [kind for kind in (*OF_OPTIONS, *OF_PEOPLE, *OF_MOVES, *OF_PLACES) if not met[kind]] == []
