"""Submissions as they come: whose each is, and which counts. No notebook is run here."""

import io
import json
import os
import shutil
import zipfile
from pathlib import Path

import pytest

from heatlib.coursework._marking import files, runs
from heatlib.coursework._running.kernel import Verdict
from heatlib.coursework._running.outcome import Outcome

SOLUTIONS = Path(__file__).resolve().parents[2] / "notebooks/solutions/02_classification.ipynb"
LIST = """\
Nom;Prénom;Matricule
BENALI;Amina;20231
O'Neil;Zoé;20232
Haddad;Jean-Luc;20233
Ali;Mohamed;20234
Mohamed;Ali;20235
Saadi;Lina;20236
Saadi;Lina;20237
"""
AMINA, ZOE, JEAN = "BENALI Amina", "O'Neil Zoé", "Haddad Jean-Luc"
CLASS = [AMINA, ZOE, JEAN, "Ali Mohamed", "Mohamed Ali", "Saadi Lina (20236)", "Saadi Lina (20237)"]


def moodle(name, number=102, file="quiz.ipynb"):
    return f"{name}_{number}_assignsubmission_file/{file}"


def zipped(contents):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(zipfile.ZipInfo(name, (2026, 10, 1, 12, 0, 0)), content)
    return data.getvalue()


@pytest.fixture(scope="module")
def released(command, tmp_path_factory):
    home = tmp_path_factory.mktemp("released")
    (home / "class.csv").write_text(LIST, encoding="utf-8")
    command("release", home / "quiz", "1-02", "stability", "--students", home / "class.csv")
    command("release", home / "all/quiz", "1-02")
    return home


@pytest.fixture
def work(released):
    """`work(name)` is that student's handout, with an answer in it."""

    def work(name=AMINA, answer="mine", strip=False):
        path = released / f"quiz/release/{name}.ipynb" if name else released / "all/quiz/release"
        notebook = json.loads((path if name else path / "quiz.ipynb").read_bytes())
        for cell in notebook["cells"]:
            if cell["id"] == "answer-1-02" and answer:
                cell["source"] = answer
        for part in [notebook, *notebook["cells"]] if strip else []:
            part.pop("id", None)
            del part["metadata"]
        return json.dumps(notebook).encode()

    return work


@pytest.fixture
def grade(heatlib, marks, released, tmp_path, monkeypatch):
    """Grade these files. A stand-in for the kernel gives 1-02 its point if the answer is "mine"."""

    def run(steps, keys, *_):
        is_right = any(step.cell.source == "mine" for step in steps)
        grade.seeds.append(keys.recipes.get("stability", {}).get("seed"))
        return Outcome([[] for _ in steps], {"1-02": Verdict(is_right, True)})

    def grade(contents, *options, status=0, shared=False):
        shutil.copytree(released / ("all/quiz" if shared else "quiz"), tmp_path / "quiz")
        for name, content in contents.items():
            path = tmp_path / "quiz/submitted" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            os.utime(path, (1e9, 2e9 if "newer" in name else 1e9))
        grade.printed = heatlib("grade", "quiz", *options, status=status)
        return marks(tmp_path / "quiz/graded-1")

    grade.seeds = []
    monkeypatch.setattr(runs, "run", run)
    return grade


def marked(rows):
    return {name: row["mark"] for name, row in rows.items() if row["status"] != "missing"}


@pytest.mark.parametrize(
    ("name", "student"),
    [
        ("O'Neil Zoé.ipynb", ZOE),
        ("O'Neil Zoe\u0301 (1).ipynb.txt", ZOE),
        ("zoe_o_neil.IPYNB", ZOE),
        ("ZoeONeil.json", ZOE),
        ("Copie de O'Neil Zoé.ipynb", ZOE),
        ("quiz - Zoé O’Neil - final v2.ipynb", ZOE),
        ("20232.ipynb", ZOE),
        ("tp2_20232.ipynb", ZOE),
        ("Zoe O'Neil heat equation 20232.ipynb", ZOE),
        ("ZoeONeil_quiz3 groupe B.ipynb", ZOE),
        ("late/O'Neil Zoé-checkpoint.ipynb", ZOE),
        (moodle("Groupe A-Jean-Luc Haddad", file="__quiz.ipynb"), JEAN),
        (moodle("HADDAD Jean-Luc_20233"), JEAN),
        ("Saadi_Lina_(20237).ipynb", "Saadi Lina (20237)"),
        ("Jean-Łuc Haddad.ipynb", JEAN),
        ("O'Neil Zoé/upload/BENALI Amina.ipynb", ZOE),
        (moodle("Zoé O'Neil"), ZOE),
        (moodle("Zoe ONeil", 20231, "BENALI Amina.ipynb"), ZOE),
        ("Jean-Luc Haddad_7_assignsubmission_file_/quiz.ipynb.txt", JEAN),
        ("Jean-Luc Haddad_7_assignsubmission_file_quiz.ipynb", JEAN),
        ("oneilzoe_LATE_123_456789_quiz-1.ipynb", ZOE),
        ("oneilzo_123_456789_BENALI Amina.ipynb", ZOE),
        ("haddadjeanluc_123_456789_quiz.ipynb", JEAN),
        ("saadilina_20237_456789_quiz.ipynb", "Saadi Lina (20237)"),
        ("Saadi Lina (20236) (2).ipynb", "Saadi Lina (20236)"),
        ("Ali Mohamed.ipynb", "Ali Mohamed"),
    ],
)
def test_each_way_of_naming_a_file_finds_its_student(grade, work, name, student):
    rows = grade({name: work(student, strip=True), "BENALI Amina.ipynb": work(answer="theirs")})
    assert list(rows) == CLASS
    assert marked(rows) == {student: "1", AMINA: "0"}
    assert (rows[student]["file"], rows[student]["notes"]) == (name, "")


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("platform", [moodle, "{}.ipynb".format, "{}/quiz.ipynb".format])
@pytest.mark.parametrize("packing", ["zip", "folder", "zip of a folder", "zips in a zip"])
def test_a_wrapper_is_no_student_and_nor_is_a_system_file(grade, work, packing, platform, shared):
    own = {name: work("" if shared else name) for name in (AMINA, ZOE)}
    inside = {platform(name): content for name, content in own.items()}
    if packing == "zips in a zip":
        inside = {p.replace("ipynb", "zip"): zipped({"quiz.ipynb": c}) for p, c in inside.items()}
    litter = ["Thumbs.db", "desktop.ini", ".DS_Store", "__MACOSX/._x.ipynb", "~$class.xlsx"]
    inside |= dict.fromkeys([*litter, ".ipynb_checkpoints/x-checkpoint.ipynb"], b"")
    in_folder = {f"Heat-Quiz 1-4711/{name}": content for name, content in inside.items()}
    bulk = zipped(in_folder if packing == "zip of a folder" else inside)
    contents = in_folder if packing == "folder" else {"Heat-Quiz 1-4711.zip": bulk}
    rows = grade(contents | {"Thumbs.db": b""}, shared=shared)
    assert marked(rows) == {AMINA: "1", ZOE: "1"}
    assert list(rows) == ([AMINA, ZOE] if shared else CLASS)


def test_a_zip_may_be_named_and_nothing_in_it_reaches_the_disk(grade, work, tmp_path):
    contents = {f"../../{moodle('Amina Benali')}": work(), f"/{ZOE}\\..\\quiz.ipynb": work(ZOE)}
    (tmp_path / "bulk.zip").write_bytes(zipped(contents))
    assert marked(grade({}, "bulk.zip")) == {AMINA: "1", ZOE: "1"}
    assert sorted(os.listdir(tmp_path)) == ["bulk.zip", "quiz"]
    feedback = tmp_path / "quiz/graded-1/feedback"
    written = sorted(path.relative_to(feedback).as_posix() for path in feedback.rglob("*.ipynb"))
    assert written == [moodle("Amina Benali"), f"{ZOE}/quiz.ipynb"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp850"])
def test_a_zip_that_does_not_say_how_its_names_are_encoded(grade, work, encoding):
    name = f"{ZOE}.ipynb".encode(encoding)
    bulk = zipped({"x" * len(name): work(ZOE)}).replace(b"x" * len(name), name)
    assert marked(grade({"a.zip": bulk})) == {ZOE: "1"}


def test_what_is_too_large_or_damaged_costs_only_its_own_student(grade, work, monkeypatch):
    monkeypatch.setattr(files, "LARGEST", 50_000)
    nested = work(JEAN)
    for name in ["a.ipynb", "b.zip", "c.zip", "d.zip"]:
        nested = zipped({name: nested})
    contents = {
        moodle("Amina Benali"): work() + b" " * 50_000,
        moodle("Zoé O'Neil"): work(ZOE),
        moodle("Jean-Luc Haddad", file="e.zip"): nested,
        "Ali Mohamed.zip": b"PK\x03\x04",
        "Mohamed Ali.ipynb": work()[:500],
        "Saadi Lina (20236).pdf": b"%PDF-\xff",
        "Saadi Lina (20237).ipynb": b"",
        "class.xlsx": b"PK",
    }
    rows = grade({"bulk.zip": zipped(contents)}, status=1)
    assert [(row["status"], row["mark"]) for row in rows.values()] == [
        ("not marked", ""),
        ("marked", "1"),
        *[("not marked", "")] * 2,
        *[("not a notebook", "0")] * 3,
    ]
    assert "larger than" in rows[AMINA]["notes"] and "zips within zips" in rows[JEAN]["notes"]
    assert "Left out bulk.zip/class.xlsx" in grade.printed


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize(
    ("counts", "other", "its_answer"),
    [
        (f"{AMINA} (1).ipynb", f"{AMINA}.ipynb", "old"),
        (f"{AMINA} (10).ipynb", f"{AMINA} (9).ipynb", "old"),
        (f"{AMINA}/a newer one.ipynb", f"{AMINA}/quiz.ipynb", "old"),
        (f"{AMINA}/a.ipynb", f"{AMINA}/quiz (1).ipynb", None),
        ("benaliamina_1_4567_final.ipynb", "benaliamina_1_4566_quiz-2.ipynb", "old"),
        (f"{AMINA}/newer.ipynb", f"{AMINA}/quiz-Copy1.ipynb", "old"),
        (f"{AMINA}/Version 10/quiz.ipynb", f"{AMINA}/Version 9/quiz.ipynb", "old"),
    ],
)
def test_of_two_files_one_counts_and_the_other_is_noted(
    grade, work, counts, other, its_answer, shared
):
    name = "" if shared else AMINA
    rows = grade({counts: work(name), other: work(name, its_answer)}, shared=shared)
    (row,) = [row for row in rows.values() if row["status"] != "missing"]
    assert (row["mark"], row["file"]) == ("1", counts) and f"and not {other}" in row["notes"]


def test_a_borrowed_notebook_is_marked_on_the_borrowers_variant(grade, work):
    rows = grade({moodle("Zoé O'Neil", file=f"{AMINA}.ipynb"): work(AMINA, strip=True)})
    assert grade.seeds == [f"quiz {ZOE}"]
    assert f"handed out to {AMINA}" in rows[ZOE]["notes"]
    assert (rows[AMINA]["status"], rows[AMINA]["mark"]) == ("missing", "0")


def test_a_copy_of_the_solutions_and_another_sheet_are_noted(grade):
    solutions = json.loads(SOLUTIONS.read_bytes())
    retitled = json.dumps(solutions | {"cells": solutions["cells"][1:]}).encode()
    other = (SOLUTIONS.parents[1] / "exercises/06_heat_1d.ipynb").read_bytes()
    copies = {AMINA: SOLUTIONS.read_bytes(), ZOE: retitled, JEAN: other}
    rows = grade({f"{name}.ipynb": content for name, content in copies.items()})
    assert "a copy of the published solutions" in rows[AMINA]["notes"]
    assert "match the published solutions" in rows[ZOE]["notes"]
    assert (rows[JEAN]["status"], rows[JEAN]["mark"]) == ("not this assignment", "0")


@pytest.mark.parametrize(
    ("name", "row", "words"),
    [
        ("upload 17.ipynb", "upload 17", "not on the list"),
        (moodle("Amina Benaly", file=f"{AMINA}.ipynb"), "Amina Benaly", f"the nearest is {AMINA}"),
        ("Amina Benali Haddad.ipynb", "Amina Benali Haddad", "not on the list"),
        ("Amina Benali 20233.ipynb", "Amina Benali 20233", f"fits {AMINA} and {JEAN}"),
        ("Amina Benali 20299.ipynb", "Amina Benali 20299", "not on the list"),
        (f"Karim/{AMINA}.ipynb", "Karim", "not on the list"),
        (moodle("Mohamed Ali"), "Mohamed Ali_102", "fits Ali Mohamed and Mohamed Ali"),
        (moodle("Lina Saadi"), "Lina Saadi", "fits Saadi Lina (20236) and Saadi Lina (20237)"),
    ],
)
def test_a_name_in_doubt_is_reported_and_not_guessed(grade, work, name, row, words):
    rows = grade({name: work(AMINA), f"{ZOE}.ipynb": work(ZOE)}, status=1)
    assert list(rows) == [*CLASS, row] and f"See to {row} (unmatched)" in grade.printed
    assert rows[row]["status"] == "unmatched" and words in rows[row]["notes"]
    assert (rows[AMINA]["status"], rows[AMINA]["mark"]) == ("missing", "")
    assert f"{name} may be theirs" in rows[AMINA]["notes"]
    assert (rows["Saadi Lina (20236)"]["mark"] == "0") != ("Saadi" in name)


def test_two_people_with_one_name_are_not_taken_for_one(grade, work):
    rows = grade({moodle("Amina Benali", n): work() for n in (1, 2)}, status=1)
    assert marked(rows) == {"Amina Benali_1": "1", "Amina Benali_2": "1"}


def test_the_lecturer_settles_a_doubt(grade, work):
    contents = {moodle("Lina Saadi", n): work(answer=a) for n, a in [(1, "mine"), (2, "other")]}
    matches = ["Lina Saadi_1=20237", "lina saadi_2=Saadi Lina (20236)", "upload 17=Zoe O'Neil"]
    rows = grade(contents | {"upload 17.ipynb": work()}, *(f"--match={m}" for m in matches))
    assert marked(rows) == {ZOE: "1", "Saadi Lina (20236)": "0", "Saadi Lina (20237)": "1"}


def test_one_handout_for_all_takes_a_list_at_marking(grade, work, released):
    contents = {moodle("Amina Benali"): work("")}
    rows = grade(contents, "--students", released / "class.csv", shared=True)
    assert list(rows) == CLASS and marked(rows) == {AMINA: "1"}


@pytest.mark.parametrize("wrapper", ["Heat 20233.zip", "20233.zip", f"{JEAN}.zip"])
@pytest.mark.parametrize("platform", [moodle, "{}.ipynb".format])
def test_a_class_is_not_given_to_the_student_whom_its_zip_seems_to_name(
    grade, work, wrapper, platform
):
    bulk = zipped({platform(name): work(name) for name in (AMINA, ZOE)})
    assert marked(grade({wrapper: bulk})) == {AMINA: "1", ZOE: "1"}


@pytest.mark.parametrize(
    ("names", "rows"),
    [
        (["tp_1_2026_a.ipynb", "devoir_1_2026_b.ipynb"], ["devoir_1_2026_b", "tp_1_2026_a"]),
        (["G1/Amina.ipynb", "G1/Karim.ipynb", "G2/Lina.ipynb", "G2/Zoé.ipynb"], None),
        (
            [
                f"Teams/{f} files/{n}/quiz.ipynb"
                for f in ("Submitted", "Working")
                for n in ("Al", "Bo")
            ],
            ["Al", "Bo"],
        ),
        (["mail/Amina.ipynb", "mail/Karim.ipynb", "mail/quiz.ipynb", "Lina.ipynb"], None),
        (["Amina/draft.ipynb", "Amina/quiz.ipynb", " .ipynb"], ["no name", "Amina"]),
    ],
)
def test_with_no_list_students_are_not_merged(grade, work, names, rows):
    found = grade(dict.fromkeys(names, work("")), shared=True)
    assert sorted(found) == sorted(rows or [Path(name).stem for name in names])


def test_with_no_list_a_folder_that_may_be_a_group_is_reported(grade, work):
    names = ["Oran/Amina Benali.ipynb", "Oran/Karim Haddad.ipynb", "Lina.ipynb"]
    rows = grade(dict.fromkeys(names, work("")), shared=True, status=1)
    assert "several students" in rows["Oran"]["notes"]


def test_the_owner_of_a_doubtful_file_gets_no_zero(grade, work, released):
    contents = {"Amina Benaly.ipynb": work("")}
    rows = grade(contents, "--students", released / "class.csv", shared=True, status=1)
    assert (rows[AMINA]["mark"], rows[ZOE]["mark"]) == ("", "0")


def test_nameless_files_are_kept_apart(grade, work):
    contents = {"quiz.ipynb": work(AMINA), "quiz (1).ipynb": work(ZOE)}
    rows = grade(contents, "--match", f"quiz={AMINA}", status=1)
    assert marked(rows) == {AMINA: "1", "quiz (1)": "1"} and rows[ZOE]["mark"] == ""


def test_their_own_handout_for_this_assignment_counts_before_any_other(grade, work):
    last_week = work(answer="old").replace(b"# quiz: ", b"# week 2: ")
    contents = {"a.ipynb": work(), "newer.ipynb": work(ZOE, "old"), "newer (1).ipynb": last_week}
    contents = {moodle("Amina Benali", file=name): data for name, data in contents.items()}
    rows = grade(contents | {f"{JEAN}.ipynb": last_week})
    assert rows[AMINA]["mark"] == "1" and "another assignment" in rows[JEAN]["notes"]


def test_no_odd_file_stops_the_others(grade, work):
    newer_zip = bytearray(zipped({"quiz.ipynb": work(JEAN)}))
    newer_zip[newer_zip.index(b"PK\x01\x02") + 6] = 0xFF  # the version that it needs
    contents = {
        f"{AMINA}/{'热' * 90}.ipynb": work().replace(b"Run the", b"R\xfcn the"),
        f"{ZOE}.ipynb": work(ZOE, "y = %\\", strip=True),
        f"{JEAN}.zip": bytes(newer_zip),
        "Ali Mohamed.ipynb": work("Ali Mohamed", "+".join("1" * 1200), strip=True),
        "Mohamed Ali.rar": b"Rar!",
    }
    rows = grade({"bulk.zip": zipped(contents)}, status=1)
    assert [row["mark"] for row in rows.values()][:5] == ["1", "0", "", "0", ""]
