import pytest

FORM = """Student,Student number,E-mail,Mark,1st choice,2nd choice
Ana,007,ana@example.org,61,Kiln,Loom
Ben,008,ben@example.org,72,Kiln,Loom
Cy,009,cy@example.org,55,Kiln,
Émile,010,emile@example.org,48,Oven,Loom
"""
PROJECTS = """Project,Seats,Supervisor,Supervisor email
Kiln,1,Dr Lee,lee@example.org
Loom,1,Dr Lee,lee@example.org
Oven,2,Dr Moss,moss@example.org
"""


@pytest.fixture
def allocate(run, tmp_path, monkeypatch):
    """Runs `allocate` on an invented class, into the folder `work`."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "responses.csv").write_text(FORM, "utf-8")
    (tmp_path / "projects.csv").write_text(PROJECTS)
    tables = ["--left", "responses.csv", "--right-quotas", "projects.csv"]
    return lambda *more: run("allocate", *tables, "-o", "work", *more)
