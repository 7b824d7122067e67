"""What the words in headers, cells and sheet names mean."""

import re
from collections.abc import Iterable
from functools import lru_cache

from .._model.names import fold


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_NTH = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_CHOICE = _set("choice rank ranked ranking preference pref option wish pick wahl wunsch choix keuze")
_NTH_IN_ONE_WORD = ("erstwahl", "zweitwahl", "drittwahl", "erstwunsch", "zweitwunsch", "drittwunsch")
_NOT_WISHES = _set("previous prior former past current old avoid exclude excluded veto")
_ALLOTTED = _set("allocated allocation assigned assignment matched match placed")
_PARTICULARS = _set("room floor building year semester term level credit code id phone age")
_SUMS = _set("total totals sum grandtotal average mean median count")
_SUMMARIES = _SUMS | _set("capacity seats places quota minimum maximum")
_RANK = _set("rank ranking choice position order")
_SCORE = _set("score rating rate point weight utility gpa grade mark")
_VALUE = _RANK | _SCORE | _set("preference pref value priority")
_PERSON = _set(
    "left student applicant resident candidate pupil participant person doctor worker mentee child children"
)
_PLACE = _set(
    "right project place hospital school centre center program programme course topic mentor supervisor "
    "workshop"
)
_NAME = _set("name surname naam nom nombre nome")
_ID = _set("id identifier number no code username")
_ASIDE = _set("timestamp time date submitted email mail comment note remark phone total")
_QUOTAS = {
    "minimum": _set("minimum min lower"),
    "critical": _set("critical required must mandatory"),
    "capacity": _set(
        "capacity capacities cap seats places slots spots positions max maximum upper quota "
        "vacancies openings plätze kapazität capacité capaciteit"
    ),
}
_FILLER = _set(
    "the of your be is s what per full assigned allocated placed matched available size bound year"
)
_LABELS = _PERSON | _PLACE | _NAME | _ID | _FILLER
#: All that a header may say and still be about seats, unlike "Min age" or "Laptop required".
_COUNTED = _set(
    "people intern trainee teilnehmer paper review reviewer load workload assignment thesis theses "
    "supervisee advisee member volunteer helper camper kid attendee partner match matches task shift session"
)
_LEADERS = _set(
    "supervisor lecturer advisor adviser tutor professor teacher staff faculty academic mentor department "
    "company employer sponsor betreuer"
)
_ATTRIBUTES = _set(
    "male female men women boy girl gender international domestic foreign undergraduate undergrad graduate "
    "postgraduate bachelor master phd ba ma bsc msc beng meng ug pg junior senior freshman freshmen"
)
_FURTHER = _set("co second secondary 2 zweit joint additional assistant other")
_OF_SEATS = _set("a to in team group class total num need anzahl").union(
    _LABELS - _NAME - {"year"}, _COUNTED, _LEADERS, *_QUOTAS.values()
)
#: Further words for those on one side, which say nothing of which side that is.
_NOUNS = (_PERSON | _PLACE | _LEADERS).union(
    _set("paper reviewer club lab team activity seminar elective module site session shift task role job"),
    _set("script marker"),
    _set("intern trainee volunteer camper member player employee internship placement rotation thesis"),
    _set("submission"),
) - _set("left right staff faculty children betreuer academic")
_DESCRIPTIONS = _LABELS.union(_ASIDE, _VALUE, *_QUOTAS.values())
_ANSWERS = _set(
    "yes no y n x maybe true false ok high medium low interested interest very not somewhat quite slightly "
    "extremely strongly really prefer preferred like love dislike neutral acceptable unacceptable eager "
    "willing conflict available unavailable if need be needed necessary only cannot can do want at all agree "
    "fine okay good bad must disagree never indifferent ja nein vielleicht oui non ✓ ✔"
)
_NOBODY = re.compile(
    r"(?i)[\W\d]*(no( \w+){0,2} (choices?|preferences?|pref|options?|selection|answer|response|opinion)"
    r"|none( of (the above|these|them))?|nobody|no ?one|any(thing|one)?|blank|empty|unranked|nil|n/a"
    r"|not? (applicable|selected|chosen|ranked|interested|sure|answered)|keine?( wahl| angabe)?|aucune?"
    r"|(please )?(select|choose|pick)( (one|an? \w+))?|(i )?do(n['’]t| not) (mind|care|know))\W*"
)
_RULES = {
    "locked": re.compile(r"pre ?(assign|allocat|match|arrang|agree)|\b(locked|fixed|guaranteed|reserved)\b"),
    "forbidden": re.compile(r"avoid|veto|forbid|exclu|conflict|\bcoi\b|\b(not|n t) want|black ?list|blocked"),
    "may_close": re.compile(r"\b(may|can) (be )?(close|cancel)|closable|^optional$"),
}
#: The first that fits counts.
_WARMTH = [
    (2, r"\b(if|only|but|not (very|really|preferred)|slightly|low|least|pinch|dislike)\b"),
    (0, r"\b(no|not|n|cannot|can t|never|conflict|unavailable|unacceptable|false|nein|non)\b"),
    (6, r"\b(extremely|strongly|love|eager|must|favou?rite)\b"),
    (5, r"\b(very|really|high|preferred|prefer)\b"),
    (3, r"\b(maybe|medium|somewhat|neutral|fine|ok|okay|acceptable|willing|vielleicht)\b"),
    (4, r"\b(yes|y|x|like|good|interested|available|true|ja|oui)\b"),
]
_STAMP = re.compile(
    r"[0-9]{1,4}\D{1,2}[0-9]{1,2}\D{1,2}[0-9]{1,4}\D{1,3}[0-9]{1,2}[:.][0-9]{2}(?P<seconds>[:.][0-9]{2})?.*"
)
_BLANKS = _set("na n/a #n/a n.a. nan null none - -- . \\n") | {""}


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """The words and numbers of a header, in lower case. `StudentID2` has three."""
    found = re.findall(r"[0-9]+|[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*", header)
    return tuple(word.lower() for word in found)


@lru_cache(maxsize=4096)
def _forms(header: str) -> frozenset[str]:
    return frozenset(form for word in words(header) for form in (word, word.removesuffix("s")))


def _has(header: str, among: frozenset[str]) -> bool:
    return not among.isdisjoint(_forms(header))


def _only(header: str, among: frozenset[str]) -> bool:
    return bool(header) and all(word in among or word.removesuffix("s") in among for word in words(header))


def is_blank(cell: str) -> bool:
    """Whether a cell says "nothing here". A declared name comes first: someone may be called Na."""
    return len(cell) < 5 and fold(cell) in _BLANKS


def is_nobody(cell: str) -> bool:
    """Whether a cell says "no choice" in so many words."""
    return is_blank(cell) or cell.lower() == "no" or _NOBODY.fullmatch(cell) is not None


def is_stamp(cell: str, *, to_the_second: bool = False) -> bool:
    """Whether a cell is a date with a time. A slot may be one too, but is on the minute."""
    found = _STAMP.fullmatch(cell)
    return found is not None and not (to_the_second and found["seconds"] in (None, ":00"))


def is_unlimited(cell: str) -> bool:
    return fold(cell) in ("unlimited", "nolimit", "inf", "infinity", "infinite", "∞", "unbegrenzt")


def is_answer(cell: str) -> bool:
    """Whether a cell is a point on a scale, such as "yes", "x" or "Very interested"."""
    found = set(words(cell)) - {"i", "it", "this", "but", "am"}
    return cell in _ANSWERS or (bool(found) and found <= _ANSWERS)


def warmth(cell: str) -> int | None:
    """How keen a point on a scale sounds, from 0 for a refusal. None if its words are not known."""
    text = " ".join(words(cell))
    return next((level for level, pattern in _WARMTH if re.search(pattern, text)), None)


def unnumbered(piece: str) -> str:
    """A choice without the "1." or "2)" before it."""
    return re.sub(r"^[0-9]{1,3}[.):] +", "", piece) if piece[:1].isdigit() else piece


def choice_number(text: str) -> int | None:
    """3 for "3rd choice", "Rank 3", "preference3" or "Your third wish"."""
    if len(words(text)) == 1 and words(text)[0] in _NTH_IN_ONE_WORD:
        return _NTH_IN_ONE_WORD.index(words(text)[0]) % 3 + 1
    if not _has(text, _CHOICE):
        return None
    text = re.sub(r"(?i)\b\w++[ -]year\b", "", text)
    found = [word for word in words(text) if len(word) < 6 or not word.isdecimal()]
    pairs = list(zip(found, [*found[1:], ""], strict=True))
    numbers = (
        [int(a) for a, b in pairs if a.isdecimal() and b in ("st", "nd", "rd", "th")]
        or [_NTH.index(word) + 1 for word in found if word in _NTH]
        or [int(b) for a, b in pairs if b.isdecimal() and a in _CHOICE | {"no", "number"}]
        or [int(word) for word in found if word.isdecimal() and int(word) < 1000]
        or [1 for a, b in pairs if a == "top" and b in _CHOICE]
    )
    return numbers[-1] if numbers else None


def series(headers: Iterable[str]) -> list[str]:
    """Each header that starts a numbered run, as "Morning 1" does before "Morning 2"."""
    found = {words(header): header for header in headers}
    return [header for key, header in found.items() if key[-1:] == ("1",) and (*key[:-1], "2") in found]


def count_up(headers: list[str]) -> list[int]:
    """The number in each header, if they are alike but for that, and count from 0 or 1 in some order."""
    found = [re.findall(r"\d{1,6}", header) for header in headers]
    if len(found) < 2 or not all(found) or len(set(map(stem, headers))) > 1:
        return []
    for which in (-1, 0):
        counts = [int(some[which]) for some in found]
        if min(counts) < 2 and sorted(counts) == list(range(min(counts), min(counts) + len(counts))):
            return counts
    return []


def stem(header: str) -> str:
    """What the headers of one question share: the words before a bracket, or all but the numbers."""
    question, bracket, _ = header.partition("[")
    if bracket:
        return fold(question) + bracket
    return fold(re.sub(r"\d+(st|nd|rd|th|er|re|e|ème)\b|\d+", "#", header))


def is_ordinal(text: str) -> bool:
    """Whether the text only counts, as "2", "2nd choice" and "Preference no. 2 (optional)" do."""
    others = _CHOICE.union(_NTH, _set("st nd rd th no number top your optional"))
    return all(word.isdecimal() or word in others for word in words(text))


def rank_in_cell(cell: str) -> int | None:
    """The rank that a cell such as "2nd choice", "2nd" or "Second" spells out."""
    found = words(cell)
    if len(found) == 1 and found[0] in _NTH:
        return choice_number(f"{cell} choice")
    if len(found) == 2 and found[1] in ("st", "nd", "rd", "th"):
        return choice_number(f"{cell} choice")
    return choice_number(cell) if len(found) <= 4 else None


def is_rank(name: str) -> bool:
    """Whether a name reads like "2nd choice" or "Rank 3". "Option 3" may well be a place."""
    return rank_in_cell(name) is not None and not re.search("(?i)option|pick|wish", name)


def direction(header: str) -> str | None:
    """`"ranks"` or `"scores"`, if the header says which its numbers are."""
    one_is_best = r"(?i)\b1 ?(=|-|:|\(|is|being|for) ?(the |your )?(best|first|top|favou?rite|most pref)"
    if re.search(one_is_best, header) and not re.search(r"\b0\b", header):
        return "ranks"
    # "Rank the projects (5 = best)" says something that its verb does not.
    rest = re.sub(r"(?i)^\W*[0-9]+|top \w+", "", header)
    explained = re.search(r"\b[0-9]{1,3}\b", rest) or _has(
        rest, _set("best high higher highest low lower lowest most least worst favourite favorite")
    )
    ranks, scores = _has(header, _RANK), _has(header, _SCORE)
    return None if ranks == scores or explained else "ranks" if ranks else "scores"


def is_value(header: str) -> bool:
    """Whether the column could hold the rank or score of a pair."""
    return (_has(header, _VALUE) or fold(header) == "bid") and not any(
        word.isdecimal() or word in _NTH for word in words(header)
    )


def is_ranking(header: str) -> bool:
    return _has(header, _CHOICE | _RANK)


def is_ordered(header: str) -> bool | None:
    """Whether the names in a cell under this header are in order, or only ticked. None if it does not say."""
    if re.search(
        r"(?i)all that appl|\btick\b|(no particular|any) order|\b(check|select) all\b|\bcheck.*box", header
    ):
        return False
    says_so = re.search(r"(?i)rank|order|prefer|best first|priorit|reihenfolge", header)
    return True if says_so or not header or _only(header, _LABELS | _CHOICE | {"list"}) else None


def says_order(header: str) -> bool:
    """Whether the header does more than ask what someone prefers, which ticked boxes answer as well."""
    return not re.search(r"(?i)\bprefer(red)?\b", header) or bool(re.search("(?i)rank|order|first", header))


def is_not_a_choice(header: str) -> bool:
    """Whether the column names a partner who is not wished for, as "Previous project" does."""
    # In a longer question, any of these words may be about something else.
    is_plain = len(words(header)) <= 3 and _has(header, _NOT_WISHES | _ALLOTTED)
    is_plain |= is_only_particular(header)
    return not is_ranking(header) and (is_plain or re.search("(?i)n[o'’]t want|to avoid", header) is not None)


def is_allotted(header: str) -> bool:
    """Whether the column says what someone was given."""
    return _has(header, _ALLOTTED) and _only(
        header, _ALLOTTED | _LABELS - {"year"} | {"to", "with", "final", "actual"}
    )


def is_particular(header: str) -> bool:
    """Whether the column's numbers count no seats, as under "Room"."""
    return _has(header, _PARTICULARS)


def is_only_particular(header: str) -> bool:
    """Whether the header says no more than that. "Room 4" may be a place."""
    return _only(header, _PARTICULARS - _ID)


def is_measure(header: str) -> bool:
    """Whether the column is about a row's participant, as "Exam score" and "Credits" are."""
    return any(_has(last, _VALUE | _PARTICULARS) for last in words(header)[-1:])


def may_be_summary(likes: list[str]) -> list[int]:
    """The positions of the few folded names that `is_summary` has to see."""
    openings = (*_SUMMARIES, "numberof")
    if not re.search(f"\n(?:{'|'.join(openings)})", "\n" + "\n".join(likes)):
        return []
    return [i for i, like in enumerate(likes) if like.startswith(openings)]


def is_summary(name: str) -> bool:
    """Whether a row so named holds sums or quotas. Max and Min may be people."""
    if re.match("(?i)(total|average|mean|(number|sum|count) of) ", name):
        return _only(
            name.replace("1st", "first"), _LABELS.union(_SUMS, _VALUE, _CHOICE, _NTH, *_QUOTAS.values())
        )
    return fold(name).rstrip(":") in _SUMMARIES


def is_aside(header: str) -> bool:
    """Whether the column is one that forms add."""
    return _has(header, _ASIDE)


def is_time(header: str) -> bool:
    return re.search("(?i)time|date|submitted|zeitstempel|horodat", header) is not None


def is_address(header: str) -> bool:
    return re.fullmatch(r"(your|student|university)?e?-?mail(address)?", fold(header)) is not None


def is_identifier(header: str) -> bool:
    """Whether the column tells people apart, and not their submissions, as "Student number" does."""
    return _has(header, _ID | {"login"}) and _only(
        header, _LABELS - _NAME - _PLACE | {"login", "user", "staff"}
    )


def is_label(cell: str) -> bool:
    """Whether the cell heads a column of names, and is no name itself. "Project" does; "Project A" is one."""
    return _has(cell, _NAME) or (_only(cell, _LABELS) and _has(cell, _LABELS - _FILLER))


def is_description(header: str) -> bool:
    """Whether the header has only words that describe a column, so that it is not someone's name."""
    return bool(words(header)) and (_only(header, _DESCRIPTIONS) or is_only_particular(header))


def party(header: str) -> int | None:
    """0 if the header first speaks of applicants, and 1 if of places."""
    found = (s for word in words(header) for s, among in enumerate((_PERSON, _PLACE)) if _has(word, among))
    return next(found, None)


def plural(header: str) -> str | None:
    """`"students"` for "Student ID": what a header calls those whom its column names."""
    nouns = [word.removesuffix("s") if word not in _NOUNS else word for word in words(header)]
    nouns = [word for word in nouns if word in _NOUNS]
    if len(nouns) != 1 or len(words(header)) > 4:
        return None
    odd = {"child": "children", "person": "people", "thesis": "theses"}
    return odd.get(nouns[0], re.sub("y$", "ie", nouns[0]) + "s")


def is_noun(cell: str) -> bool:
    """Whether the cell has nothing but words that head a column of names, such as "Club" or "Lab title"."""
    return bool(words(cell)) and _only(cell, _NOUNS | _DESCRIPTIONS | {"title", "list", "description"})


def may_be_name(cell: str) -> bool:
    """Whether a word that could head a column is also what someone may be called."""
    return fold(cell) in ("max", "min", "mark", "grade", "cap", "no")


def leaders(header: str) -> frozenset[str]:
    """Its words for someone who may have several places, as a supervisor has."""
    return _forms(header) & _LEADERS


def is_leader(header: str) -> bool:
    """Whether the column names the supervisor, or the like, of each place."""
    return bool(leaders(header)) and _only(
        header, _LEADERS | _NAME | _ID | _FILLER | {"project", "main", "member"}
    )


def is_second_leader(header: str) -> bool:
    """Whether the column names a further supervisor, as "Co-supervisor" and "Advisor 2" do."""
    found = _forms(re.sub("(?i)^(co|zweit)", r"\1 ", header)) | _forms(header)
    is_further = not found.isdisjoint(_FURTHER)
    return is_further and not found.isdisjoint(_LEADERS) and choice_number(header) is None


def counts_places(header: str) -> bool:
    """Whether a limit is on places, as "Max projects" is, and not on those who fill them."""
    return _has(header, _set("project topic course team group workshop seminar projekte themen")) and not (
        _has(header, _PERSON | _COUNTED | _set("size per capacity"))
    )


def rule_hint(header: str) -> str | None:
    """`"locked"`, `"forbidden"` or `"may_close"`, if the header speaks of that rule."""
    text = " ".join(words(header))
    found = (kind for kind, pattern in _RULES.items() if pattern.search(text))
    return None if choice_number(header) is not None or "[" in header else next(found, None)


def is_condition(header: str) -> bool:
    """Whether the column may say who can go where, or with whom."""
    pattern = r"(?i)eligib|prerequisite|restricted to|only for|together with|team ?mate|must be with"
    return re.search(pattern, header) is not None


def name_likeness(header: str) -> int:
    """How well the header suits a column of names, from 0 to 5."""
    if _has(header, _NAME):
        return 5 if _only(header, _LABELS) else 4
    if is_aside(header):
        return int(_has(header, _set("email mail")))
    return 3 if party(header) is not None else 2 if _has(header, _ID) else 0


def name_part(header: str) -> str | None:
    """`"given"` or `"family"` for a column that holds half a name."""
    text = "".join(words(header))
    if re.search("(first|given|fore|vor)name", text):
        return "given"
    return "family" if re.search("(last|family|sur|nach)name", text) else None


def quota_hint(header: str) -> str | None:
    """`"capacity"`, `"minimum"` or `"critical"`, if the header has a word for one."""
    return next((kind for kind, among in _QUOTAS.items() if among.intersection(words(header))), None)


def quota_subject(header: str) -> str:
    """What a quota's header says beside its words for seats: "ba" for "Max BA students"."""
    return " ".join(word for word in words(header) if not _only(word, _OF_SEATS | {"for", "from"}))


def is_attribute(text: str) -> bool:
    """Whether the text has a word for a kind of applicant."""
    return _has(text, _ATTRIBUTES)


def is_utility(header: str) -> bool:
    """Whether the column's numbers may be meant to be added up over an allocation."""
    return _has(header, _set("utility utilities weight weighting cost payoff benefit point affinity"))


def quota_kind(header: str, *, of_places: bool = False) -> str | None:
    """The quota that the header is about, if it is about nothing else."""
    text = " ".join(words(header)).replace("per year", "")
    # Beside preferences these could as well describe a group that applies.
    counts = (
        r"(number|no|num) of (student|resident)s|(team|group|class) size|(students|number) wanted"
        r"|how many \w+ can you (take|supervise|host|accept)"
    )
    if of_places and re.fullmatch(counts, text):
        return "capacity"
    if of_places and text in ("at least", "at most"):
        return "minimum" if text == "at least" else "capacity"
    return quota_hint(text) if _only(text, _OF_SEATS) else None


def sheet_role(name: str) -> str | None:
    """Which table a sheet's name promises, or `"notes"` or `"critical"`."""
    who = party(name)
    if _has(name, _set("summary note readme read instruction about info cover")):
        return "notes"
    if _only(name, _set("roster class list cohort")) and _has(name, _set("roster class cohort")):
        return "roster"
    if _only(name, _set("eligible eligibility")):
        return "eligible"
    if (rule := rule_hint(name)) in ("locked", "forbidden") and len(words(name)) < 4:
        return rule
    if _has(name, _set("quota capacity capacities seat minimum")):
        return "left_quotas" if who == 0 else "right_quotas"
    if quota_kind(name) == "critical":
        return "critical"
    if who is not None:
        return ("left", "right")[who]
    return "left" if _has(name, _CHOICE | {"response"}) else None
