"""Other tools' kinds of numeric text are read, or refused by name."""

import pytest

import popmatch as pm

STUDENTS = "4 3 2\n1 1 2\n2 2 3\n3 3 1\n4 1\n"


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "m.txt").write_bytes(text.encode())
        return pm.read(tmp_path / "m.txt", ties="keep")

    return from_text


def test_the_head_of_the_smti_benchmarks(read):
    market = read("0\r\n2\r\n2\r\n1 (1 2) \r\n2 (2) (1) \r\n1 (2) (1) \r\n2 (1 2) \r\n")
    assert market.left.preferences["2"] == ["2", "1"]
    assert sorted(market.left.preferences["1"][0]) == ["1", "2"]
    assert market.right.preferences["1"] == ["2", "1"]


def test_lower_and_upper_quotas(read):
    text = "3 2\n1: 1 2\n2: 2\n3: 1\n1: 1: 2: 1 3\n2: 0: 3: 2 1\n"
    market = read(text + "\ninstance generation parameters\nskew: 5.0\n")
    assert (market.right.minimum, market.right.capacity) == ({"1": 1, "2": 0}, {"1": 2, "2": 3})
    assert market.right.preferences == {"1": ["1", "3"], "2": ["2", "1"]}
    assert read("2 1\n1: 1\n2: 1\n1: 0: 2:\n").pair_count == 2
    with pytest.raises(pm.InputError, match="seem to have a lower and an upper quota"):
        read(text.replace(":", ""))
    with pytest.raises(pm.InputError, match="line 5: the lower quota is above"):
        read(text.replace("1: 1: 2:", "1: 3: 2:"))


def test_supervisors_with_lower_quotas_and_targets(read):
    market = read(STUDENTS + "1: 1: 2: 1\n2: 0: 1: 1\n3: 0: 1: 2\n1: 1: 2: 3: 4 (1 2) 3\n2: 0: 1: 1: 3 2\n")
    assert market.groups["1"] == pm.Group(["1", "2"], 3, 1, ["4", ["1", "2"], "3"])
    assert (market.right.minimum["1"], market.right.capacity["1"]) == (1, 2)
    assert "targets are not applied" in " ".join(market.notes)


def test_supervisors_who_rank_their_projects_are_refused_by_name(read):
    text = STUDENTS + "1 2 1\n2 2 1\n3 2 2\n1 4{}\n2 2{}\n"
    with pytest.raises(pm.InputError, match="SPA-P"):
        read(text.format(" 2 1", " 3"))
    assert len(pm.solve(read(text.format("", "")))) == 4
