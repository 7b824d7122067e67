"""The steps, through Flask's test client."""

import csv
import errno
import html
import io
import os
import re
import threading
import unicodedata
import zipfile

import pytest

import popmatch as pm
from popmatch._app import archives
from popmatch._app.draft import Draft
from popmatch._app.keeping import Keeper
from popmatch._app.server import application
from popmatch._app.session import Job, hear

CHOICES = "Student,Tutor group,Choice 1,Choice 2,Choice 3\nAna,A1,Kiln,Loom,Oven\nBen,B2,Kiln,,\n"
PLACES = "Project,Capacity\nKiln,1\nLoom,1\nOven,1\n"


class User:
    def __init__(self, keeper=None):
        app = application(keeper.load() if keeper else Draft(), keeper)
        app.testing = True
        self.client, self.session = app.test_client(), app.extensions["popmatch"]

    def get(self, path):
        while (answer := self.client.get(path, follow_redirects=True)).status_code == 202:
            path = answer.request.full_path
        assert answer.status_code == 200
        return answer

    def read(self, path):
        return html.unescape(" ".join(re.sub(r"(?s)<svg.*?</svg>|<[^>]*>", " ", self.get(path).text).split()))

    def post(self, path, **form):
        answer = self.client.post(path, data=form, headers={"Referer": "http://localhost/files"})
        assert answer.status_code == 303
        return self.read(answer.location)

    def upload(self, files):
        given = [(io.BytesIO(x if isinstance(x, bytes) else x.encode()), name) for name, x in files.items()]
        return self.post("/files/add", files=given)

    @property
    def lists(self):
        return self.session.draft.reading.lists()

    @property
    def pairs(self):
        return self.session.draft.allocation.matching.pairs


@pytest.fixture
def user():
    return User()


@pytest.fixture
def ready(user):
    user.upload({"responses.csv": CHOICES, "projects.csv": PLACES})
    user.post("/reading/column", section="left", column="E", value="")
    assert user.session.draft.is_ready
    return user


def packed(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def test_the_menus_order_the_choices_and_an_undo_takes_one_back(ready):
    ready.post("/reading/column", section="left", column="E", value="1")
    assert ready.lists["Ana"] == [["Oven"], ["Kiln"], ["Loom"]]
    ready.post("/reading/column", section="left", column="C", value="3")
    assert ready.lists["Ana"] == [["Oven"], ["Loom"], ["Kiln"]]
    ready.post("/reading/column", section="left", column="B", value="name")
    assert list(ready.lists) == ["A1", "B2"]
    ready.post("/undo")
    assert list(ready.lists) == ["Ana", "Ben"]


def test_a_newer_file_keeps_the_corrections_and_the_rules(ready):
    ready.post("/reading/column", section="left", column="E", value="1")
    ready.post("/rules/quota", section="right", field="capacity_of", name="Kiln", value="5")
    ready.upload({"Responses.csv": CHOICES + "Cy,C3,Kiln,,Loom\n"})
    assert ready.lists["Cy"] == [["Loom"], ["Kiln"]]
    assert ready.session.draft.market.right.capacity["Kiln"] == 5


def test_a_misspelt_place_shows_at_its_cell_far_down_and_can_be_renamed(user):
    rows = "".join(f"s{i},Kiln\n" for i in range(300))
    user.upload({"responses.csv": f"Student,Choice 1\n{rows}Zoe,Lom\n", "projects.csv": PLACES})
    assert re.search(r'<td class="faulty".*Lom', user.get("/reading").text)
    assert user.get("/result").request.path == "/reading"
    assert "Read “ Lom ” as “ Loom ”" in user.read("/reading")
    user.post("/reading/rename", side="right", spelling="Lom", name="Loom")
    assert user.lists["Zoe"] == [["Loom"]]
    assert "Other spellings of projects Lom = Loom" in user.read("/reading")


def test_a_form_named_after_the_places_holds_the_choices(user):
    user.upload({"Project choices (Responses).csv": CHOICES, "projects.csv": PLACES})
    assert list(user.lists) == ["Ana", "Ben"]


def test_a_side_is_called_by_its_new_table(user):
    user.upload({"projects.csv": CHOICES, "students.csv": PLACES})
    user.post("/files/role", section="right", file="students.csv")
    user.post("/files/role", section="left", file="projects.csv")
    assert [noun.many for noun in user.session.draft.nouns] == ["students", "projects"]


def test_supervisors_and_the_roster_in_what_if_and_the_letters(user):
    user.upload(
        {
            "responses.csv": "Student,Choice 1\nZoë,Kiln\nBen,Loom\n",
            "projects.csv": "Project,Supervisor,Seats\nKiln,Dr Lee,2\nLoom,Dr Lee,1\nOven,Dr Moss,1\n",
            "supervisors.csv": "Supervisor,Max students\nDr Lee,1\nDr Moss,1\n",
            "roster.csv": "Student,Email\nCy,cy@example.org\n",
        }
    )
    assert "Zoë" in user.read("/result?q=zoe").partition("Look up")[2][:20]
    assert "2 found" in user.read("/result?q=lee&by=places")
    page = user.post("/what-if", kind="limit", group="Dr Lee")
    assert "Placed 1 2 +1" in page
    assert "Also placed, with no list 1 1" in page
    assert "cy@example.org" in user.get("/download/letters.csv").text


def test_a_table_of_places_without_rankings_is_taken_for_their_seats(user):
    user.upload({"responses.csv": CHOICES, "projects.csv": "Kiln;Loom;Oven\n2;3;1\n"})
    assert user.session.draft.market.right.capacity == {"Kiln": 2, "Loom": 3, "Oven": 1}
    user.post("/reading/move", section="right_quotas")
    assert list(user.session.draft.reading.tables) == ["left", "right"]


def test_a_workbook_is_shared_out_by_its_sheets(user):
    from openpyxl import Workbook

    book, out = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, table in {"Students": "Name,Choice 1\nAna,Loom", "Projects": PLACES}.items():
        sheet = book.create_sheet(title)
        for line in table.splitlines():
            sheet.append(line.split(","))
    book.save(out)
    user.upload({"all.xlsx": out.getvalue()})
    assert "1 student, 3 projects" in user.read("/reading")


def test_rules_show_who_is_crowded_and_contradictions_are_refused(ready):
    ready.post("/rules/add", kind="forbidden", left="Ana", right="Loom")
    words = ready.post("/rules/tick", section="left", field="critical", name="all", value="on")
    assert "1 short. Ana , Ben need 2 seats, but can be paired only with Kiln , who can offer 1." in words
    before = ready.session.draft
    assert "both locked and forbidden" in ready.post("/rules/add", kind="locked", left="Ana", right="Loom")
    assert 'Did you mean "Ana"?' in ready.post("/rules/add", kind="withdrawn", left="Anna")
    assert "whole number" in ready.post(
        "/rules/quota", section="right", field="capacity_of", name="Kiln", value="-1"
    )
    assert ready.session.draft is before
    words = ready.post("/rules/remove", section="forbidden", field="pairs", name=["Ana", "Loom"])
    assert "Can be met" in words


def test_a_supervisor_limits_the_seats(ready):
    for place in ("Kiln", "Loom"):
        ready.post("/rules/group", name="Lee", right=place)
    words = ready.post("/rules/quota", section="groups", field="capacity_of", name="Lee", value="1")
    assert "Seats 2 At 3 projects, within the supervisors’ limits" in words
    assert len(ready.pairs) == 1
    assert "Lee 1 0 1 Kiln and Loom" in ready.read("/result/compare")
    ready.post("/rules/remove", section="groups", field="places", name="Lee")
    assert len(ready.pairs) == 2


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (
            {"kind": "seat", "right": "Kiln"},
            "Get a higher choice (1) Student Before After Ana Loom 2nd choice Kiln",
        ),
        ({"kind": "locked", "left": "Ana", "right": "Kiln"}, "Lose their place (1) Student Before After Ben"),
        ({"kind": "locked", "left": "Ben", "right": "Oven"}, "Ben Kiln 1st choice Oven not listed"),
        ({"kind": "withdrawn", "left": "Ben"}, "Withdraw Ben: 1 student moves"),
    ],
)
def test_what_if(ready, change, told):
    assert told in ready.post("/what-if", **change)


@pytest.mark.parametrize("key", ["stable", "popular", "ranks-first"])
def test_the_recipe_repeats_the_chosen_allocation_when_opened_again(user, key):
    user.post("/files/example")
    user.post("/result/choose", key=key)
    again = User()
    again.upload({"recipe.zip": user.get("/download/recipe.zip").data})
    assert (again.session.draft.key, again.pairs) == (key, user.pairs)
    others = [
        user.session.draft.report.allocation(x).matching.pairs for x in ("stable", "popular", "ranks-first")
    ]
    assert others.count(again.pairs) == 1


def test_letters_have_an_address_only_where_it_is_certain(user):
    rows = "Student,E-mail,Choice 1\nAna,a@example.org,Kiln\nBen,b@example.org,Loom\nBen,c@example.org,Oven\n"
    user.upload({"responses.csv": rows})
    user.post("/reading/column", section="left", column="A", value="name")
    user.post("/reading/set", section="left", field="repeats", value="last")
    user.post("/reading/confirm", section="left")
    letters = csv.DictReader(io.StringIO(user.get("/download/letters.csv").text))
    assert [letter["address"] for letter in letters] == ["a@example.org", ""]


@pytest.mark.parametrize("field", ["file", "critical"])
@pytest.mark.parametrize("is_relative", [False, True])
def test_an_uploaded_recipe_can_name_only_uploaded_files(user, tmp_path, monkeypatch, field, is_relative):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (tmp_path / "outside.csv").write_text("Name,Choice 1\nHidden,Kiln\n")
    path = "../outside.csv" if is_relative else tmp_path / "outside.csv"
    fields = {"file": "r.csv", "name": "A", "layout": "choices", "columns": "B"} | {field: path}
    recipe = "[left]\n" + "".join(f"{key} = '{value}'\n" for key, value in fields.items())
    user.upload({"r.csv": "Name,Choice 1\nAna,Kiln\n", "recipe.toml": recipe})
    words = user.read("/reading")
    assert ("only the files beside it" if field == "file" else "there is no such file") in words
    assert "Hidden" not in words


def test_names_of_files_lose_their_folders(user, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    user.upload(
        {"all.zip": packed({"../responses.csv": CHOICES, "a\\b\\nul.csv": PLACES, "x/.DS_Store": ""})}
    )
    assert list(user.session.draft.files) == ["responses.csv", "_nul.csv"]
    assert list(tmp_path.iterdir()) == []


def test_uploads_past_a_limit_or_broken_are_refused(user, monkeypatch):
    monkeypatch.setattr(pm.Recipe, "MAX_BYTES", 1000)
    monkeypatch.setattr(archives, "MAX_TOTAL_BYTES", 3000)
    user.client.application.config["MAX_CONTENT_LENGTH"] = 9000
    for files, told in (
        ({"a.csv": "x" * 1001}, "a.csv is larger than the limit"),
        ({"a.csv": "x" * 10_000}, "more than the limit"),
        ({"a.zip": packed({"a.csv": "x" * 100_000})}, "more than the limit"),
        ({"a.zip": packed({"a/x.csv": "1", "b/X.csv": "2"})}, "Two of these files are called X.csv"),
        ({"a.zip": b"PK\x03\x04 and no more"}, "not a zip file"),
        ({"a.toml": "[left"}, "That was not done. a.toml"),
    ):
        assert told in user.upload(files)
        assert user.session.draft.files == {}


def test_cancelled_work_ends():
    market, began = pm.generate(600, 30, 6, capacity=20, model="skewed"), threading.Event()
    job = Job("", lambda: pm.solve(market, best="mean-rank", effort=100_000), print, "")
    with pm.on_progress(lambda words: (hear(words), "better ranks" in words and began.set())):
        job.start()
        assert began.wait(60)
        job.is_cancelled = True
        job.join(60)
    assert (job.is_alive(), job.value, job.faults) == (False, None, ())


def test_changing_the_seed_keeps_the_other_options_of_a_recipe(user):
    run = {"goal": "minimal", "propose": "right", "ties": "lottery", "ranks_first": "worst-rank"}
    recipe = (
        '[left]\nfile = "r.csv"\nheader = true\nname = "A"\nlayout = "choices"\ncolumns = ["C:E"]\n[run]\n'
    )
    user.upload({"r.csv": CHOICES, "a.toml": recipe + "".join(f'{key} = "{x}"\n' for key, x in run.items())})
    user.post("/rules/run", field="seed", value="5")
    assert user.session.draft.fields["run"] == run | {"seed": 5}


def test_where_the_guess_stops_a_card_takes_a_whole_reading(user):
    rows = "Kuka,Vuosi,Järjestä\nAna,7,Kiln;Loom;Oven\nBen,8,Loom;Oven;Kiln\nCy,7,Oven;Loom;Kiln\n"
    user.upload({"responses.csv": rows, "projects.csv": PLACES})
    page = user.read("/reading")
    assert "Ana: Kiln > Loom > Oven" in page
    assert "Ana: Kiln = Loom = Oven" in page
    assert "Use reading" not in user.post("/reading/offer", number="2")
    assert (user.session.draft.is_ready, user.lists["Ana"]) == (True, [["Kiln", "Loom", "Oven"]])
    assert user.client.post("/reading/offer", data={"number": "1"}).status_code == 400


FORM = "Student,1st choice,2nd choice\nAna,Kiln,Loom\nBen,Loom,Kiln\nCy,Oven,Kiln\n"
PAGES = ("/files", "/reading", "/rules", "/result", "/what-if", "/download")


@pytest.fixture
def three(user):
    user.upload({"responses.csv": FORM, "projects.csv": PLACES})
    return user


@pytest.fixture
def reopen(tmp_path):
    """Gives a user of the folder `work`, after stopping the last one."""
    users = []

    def opened():
        if users:
            users.pop().session.close()
        users.append(User(Keeper(tmp_path / "work")))
        return users[0]

    yield opened
    users[0].session.close()


def test_a_newer_export_is_asked_about_and_warned_of_until_then(user):
    user.upload({"responses.csv": FORM})
    newer = FORM.replace("Cy,Oven", "Di,Oven").replace("Ben,Loom,Kiln", "Ben,Loom,")
    assert "has the same columns as responses.csv" in user.upload({"export (2).csv": newer})
    assert all("export (2).csv is not used" in user.read(page) for page in PAGES)
    page = user.post("/files/replace", file="export (2).csv", old="responses.csv")
    assert "New (1 student): Di Gone (1 student): Cy Changed (1 student): Ben" in page
    assert (list(user.lists), "not used" in user.read("/result")) == (["Ana", "Ben", "Di"], False)


def test_an_unused_sheet_is_a_warning_on_every_step(user):
    from openpyxl import Workbook

    book, out = Workbook(), io.BytesIO()
    for sheet, table in ((book.active, FORM), (book.create_sheet("Blad2"), "a,b\n1,2")):
        for line in table.splitlines():
            sheet.append(line.split(","))
    book.save(out)
    user.upload({"responses.xlsx": out.getvalue(), "projects.csv": PLACES})
    user.post("/reading/set", section="left", field="sheet", value="Sheet")
    assert all("the sheet Blad2 is not used" in user.read(page) for page in PAGES)


@pytest.mark.parametrize("kind", ["locked", "forbidden", "critical", "withdrawn"])
def test_a_rule_about_someone_who_has_gone_blocks_nothing(three, kind):
    three.post("/rules/add", kind=kind, left="Cy", right="Kiln")
    three.upload({"responses.csv": FORM.replace("Cy,Oven,Kiln\n", "")})
    assert three.pairs == [("Ana", "Kiln"), ("Ben", "Loom")]
    assert "Take back: Cy" in three.get("/rules").text
    assert "Back in the table, but still withdrawn: Cy" in three.upload({"responses.csv": FORM})


def test_a_place_that_has_gone_from_its_table_counts_as_cancelled(three):
    three.post("/rules/quota", section="right", field="capacity_of", name="Oven", value="2")
    assert "now counts as cancelled" in three.upload({"projects.csv": PLACES.replace("Oven,1\n", "")})
    assert three.session.draft.market.cancelled == ["Oven"]


def test_a_swap_says_what_became_of_the_guarantee_and_nobody_hears_of_the_draft(three):
    page = three.post("/result/edit", kind="swap", left="Ana", other="Ben")
    assert three.pairs == [("Ana", "Loom"), ("Ben", "Kiln"), ("Cy", "Oven")]
    assert ("Mostly locked" in page, "Verified" in page) == (True, False)
    for path in ("/download/letters.csv", "/download/report.html", "/result?q=Cy"):
        assert not re.search("no longer have|was published", three.get(path).text)
    page = three.post("/result/edit", kind="move", left="Ana", right="Oven")
    assert "holds only with the locks taken as given" in page
    assert three.session.draft.market.locked == [("Ana", "Oven"), ("Ben", "Kiln")]
    three.post("/undo")
    three.post("/redo")
    assert ("Ana", "Oven") in three.pairs


def test_a_late_form_moves_nobody_and_is_answered(three):
    three.post("/publish", promise="no-worse")
    three.upload({"responses.csv": FORM + "Di,Kiln,\n"})
    assert "New, and without a place: Di" in three.read("/result")
    letters = csv.DictReader(io.StringIO(three.get("/download/changed-letters.csv").text))
    assert [(letter["name"], letter["place"]) for letter in letters] == [("Di", "")]
    three.post("/publish", promise="same")
    assert "Di" not in three.get("/download/changed-letters.csv").text
    assert "Dear Di" in three.get("/download/published/2/changed-letters.csv").text


def test_an_allocation_made_elsewhere_is_judged_and_can_be_taken_as_published(three):
    page = three.post("/result/open", file=(io.BytesIO(b"Student,Project\nAna,Loom\n"), "mine.csv"))
    assert "Some could gain with nobody losing" in page
    assert "Your allocation" in page
    three.post("/result/adopt")
    assert (three.session.draft.market.published, three.pairs[0]) == ([("Ana", "Loom")], ("Ana", "Loom"))
    assert "cannot be judged" in three.post("/result/open", file=(io.BytesIO(b"Zed,Loom\n"), "other.csv"))


def test_the_table_is_searched_sorted_and_paged(user):
    rows = "".join(f"S{i},{'Kiln' if i % 2 else 'Loom'}\n" for i in range(120))
    user.upload(
        {"responses.csv": f"Student,Choice 1\n{rows}", "projects.csv": "Project,Seats\nKiln,60\nLoom,59\n"}
    )

    def names(query):
        return re.findall(r'aria-label="Change (\w+)"', user.get(f"/result?{query}").text)

    assert names("") == [f"S{i}" for i in range(50)]
    assert names("page=99&sort=-name") == [f"S{i}" for i in range(19, -1, -1)]
    assert names("q=kiln+s11") == ["S11", *(f"S{i}" for i in range(111, 120, 2))]
    assert names("sort=-choice")[0] == user.session.draft.allocation.matching.unplaced()[0]


def test_the_letters_are_reworded_and_previewed(three):
    page = three.post("/letters?q=ben", reader="applicant", text="Hej {name}: {place}")
    assert "Hej Ben: Loom" in page
    assert "nothing fills it" in three.post("/letters", reader="applicant", text="{mark}")
    assert "Hej Cy: Oven" in three.get("/download/letters.csv").text


def test_no_page_has_jargon(user):
    user.post("/files/example")
    user.post("/result/edit", kind="withdrawn", left="Dev Raman")
    user.post("/publish", promise="no-worse")
    for path in (*PAGES, "/result?q=Ana", "/result/compare", "/publish", "/letters"):
        words = re.sub(r"# A recipe.*Use this recipe", "", user.read(path))
        assert not re.search(r"(?i)market|dominant|pairing|(the |\()(left|right)\b", words), path


@pytest.mark.parametrize(
    ("name", "encoding"), [("Réponses.csv", "utf-8"), ("Ønsker.csv", "cp850"), ("Výběr.csv", "cp852")]
)
def test_a_zip_keeps_its_accents(user, name, encoding):
    raw = (unicodedata.normalize("NFD", name) if encoding == "utf-8" else name).encode(encoding)
    recipe = f'[left]\nfile = "{name}"\nheader = true\nname = "A"\nlayout = "choices"\ncolumns = ["B"]\n'
    data = packed({"x/recipe.toml": recipe, f"x/{'Q' * len(raw)}": FORM, "__MACOSX/x/._a": ""})
    user.upload({"x.zip": data.replace(b"Q" * len(raw), raw)})
    assert (user.session.draft.tables, user.session.draft.is_ready) == ([name], True)


def test_a_table_may_come_after_the_recipe_that_names_it(user):
    recipe = '[left]\nfile = "data/r.csv"\nheader = true\nname = "A"\nlayout = "choices"\ncolumns = ["B"]\n'
    assert "also needs" in user.upload({"spring.toml": recipe})
    user.upload({"r.csv": FORM})
    assert user.lists["Ana"] == [["Kiln"]]


def test_a_folder_opens_where_the_work_stands_and_can_be_zipped(reopen, tmp_path):
    user = reopen()
    user.upload({"responses.csv": FORM, "projects.csv": PLACES})
    assert reopen().get("/").request.path == "/reading"
    reopen().post("/rules/add", kind="forbidden", left="Ana", right="Kiln")
    user = reopen()
    assert user.get("/").request.path == "/rules"
    user.post("/publish", promise="same")
    pairs, user = user.pairs, reopen()
    assert (user.get("/").request.path, user.pairs) == ("/result", pairs)

    files = {str(x.relative_to(tmp_path)): x.read_bytes() for x in tmp_path.rglob("*") if x.is_file()}
    other = User()
    other.upload({"work.zip": packed(files)})
    assert other.session.draft.work == user.session.draft.work


def test_a_full_disk_and_a_kill_lose_only_the_change_in_hand_and_say_so(reopen, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    user = reopen()
    user.upload({"responses.csv": FORM, "projects.csv": PLACES})
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert "No space left on device" in user.post("/rules/add", kind="withdrawn", left="Ana")
    assert "Ana" in user.lists
    user.session.keeper.folder.begin("withdraw Ben")
    user = reopen()
    assert "stopped during the change “withdraw Ben”" in user.read("/")
    assert list(user.lists) == ["Ana", "Ben", "Cy"]


def test_work_without_a_folder_says_so_and_can_be_kept(three, tmp_path):
    assert all("This work is not kept" in three.read(page) for page in PAGES)
    (tmp_path / "notes.txt").write_text("mine")
    assert "new or empty" in three.post("/keep", folder=str(tmp_path))
    assert "not kept" not in three.post("/keep", folder=str(tmp_path / "spring"))
    three.session.close()
    assert pm.read(tmp_path / "spring/recipe.toml") == three.session.draft.market


def test_even_loads_are_a_rule_and_the_result_says_what_they_cost(user):
    rows = "".join(f"{name},Kiln,Loom\n" for name in ("Ana", "Ben", "Cy", "Di"))
    user.upload(
        {
            "responses.csv": f"Student,Choice 1,Choice 2\n{rows}",
            "projects.csv": "Project,Seats\nKiln,4\nLoom,4\n",
        }
    )
    assert "better for someone and worse for nobody" in user.read("/result")
    user.post("/rules/tick", section="run", field="even", name="right", value="on")
    assert sorted(place for _, place in user.pairs) == ["Kiln", "Kiln", "Loom", "Loom"]
    assert "Cost of even loads: 2 ranks in all" in user.read("/result")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "promise"), [("stable", "same"), ("popular", "no-worse"), ("ranks-first", "none")]
)
def test_under_every_rule_publishing_moves_nobody_and_the_folder_repeats_the_pairs(
    reopen, example, run, tmp_path, key, promise
):
    user = reopen()
    user.upload({path.name: path.read_bytes() for path in (example.parent / "department").iterdir()})
    user.post("/rules/tick", section="run", field="even", name="groups", value="on")
    user.post("/result/choose", key=key)
    for path, form in (
        ("/result/edit", {"kind": "move", "left": "Ana", "right": "Kiln control"}),
        ("/publish", {"promise": promise}),
        ("/result/edit", {"kind": "withdrawn", "left": "Ben"}),
        ("/result/edit", {"kind": "cancelled", "right": "Kiln control"}),
    ):
        before = user.pairs
        assert "That was not done" not in user.post(path, **form)
        assert path != "/publish" or user.pairs == before
        assert (
            list(map(tuple, run("solve", tmp_path / "work/recipe.toml", "--json").json["pairs"]))
            == user.pairs
        )
