"""Which table each file holds, by its name and its size."""

import re
from collections.abc import Mapping
from pathlib import PurePath

from .. import vocabulary
from ..recipe.fields import SECTIONS, Fields

_WHOLE_MARKETS = (".json", ".xlsx", ".xlsm", ".xls", ".ods")


def section_for(name: str) -> str | None:
    """The section that a file's name promises, or "critical" for those who must be placed."""
    stem = PurePath(name).stem
    role = "groups" if vocabulary.leaders(stem) else vocabulary.sheet_role(stem)
    return None if role == "notes" else role


def with_roles(given: Fields, sizes: Mapping[str, int]) -> Fields:
    """The fields with a section for each of these files that suits one."""
    fields: Fields = {section: dict(given.get(section, {})) for section in SECTIONS}
    taken = {section for section, entries in fields.items() if "file" in entries}
    names = sorted(sizes, key=lambda name: -sizes[name])
    if not taken and len(names) == 1 and names[0].lower().endswith(_WHOLE_MARKETS):
        fields["market"]["file"] = names[0]
        return fields

    unplaced = []
    for name, section in _promised(names, has_left="left" in taken).items():
        if section == "critical":
            fields["left"]["critical"] = [*fields["left"].get("critical", ()), name]
        elif section and "file" not in fields[section]:
            fields[section]["file"] = name
        else:
            unplaced.append(name)
    # Supervisors with no table of places are the places themselves.
    if "groups" not in taken and "file" in fields["groups"] and not _has_places(fields) and len(unplaced) < 2:
        fields["right"]["file"] = fields["groups"].pop("file")
    if "market" not in taken:
        sides = ["left"] if _has_places(fields) else ["left", "right"]
        for section, name in zip([x for x in sides if "file" not in fields[x]], unplaced, strict=False):
            fields[section]["file"] = name
    return fields


def _promised(names: list[str], *, has_left: bool) -> dict[str, str | None]:
    sections = {name: section_for(name) for name in names}
    # Beside "Projects", "Project choices" is about them and not theirs.
    rivals = [name for name in names if sections[name] == "right"]
    forms = [name for name in rivals if re.search("(?i)choice|pref|rank|response", name)]
    if len(rivals) > len(forms) == 1 and not has_left and "left" not in sections.values():
        sections[forms[0]] = "left"
    return sections


def _has_places(fields: Fields) -> bool:
    return any("file" in fields[section] for section in ("right", "right_quotas"))
