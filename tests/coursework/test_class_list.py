"""Class lists, as people type them and as spreadsheets and platforms save them."""

import csv
import datetime
import io
import re
import sys
import unicodedata
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from heatlib.course.practice.dice import spelling
from heatlib.coursework._class_list import read_class_list
from heatlib.coursework._student import Student

OFFICIAL = [
    ["", "Université de Béjaïa"],
    ["", "Module :", "Transferts thermiques"],
    [],
    ["", "N°", "Matricule", "Nom", "Prénom", "Date de naissance", "Groupe", "Note", "Courriel"],
    ["", "1", "00412", "BENALI", "Amina", "01/02/2004", "G1", "12,5", "amina@example.org"],
    ["", "2", "20231234", "O’Neil", "Zoé", "11/12/2003", "G1", "", "zoe@example.org"],
    ["", "", ""],
    ["", "N°", "Matricule", "Nom", "Prénom", "Date de naissance", "Groupe", "Note", "Courriel"],
    ["", "3", "202312345678", "Le\xa0Cœur ", " Jean-Noël", "03/04/2004", "G2", "9", ""],
    ["", "Total: 3"],
]
CLASS = [
    Student("BENALI Amina", "00412", "amina@example.org"),
    Student("O’Neil Zoé", "20231234", "zoe@example.org"),
    Student("Le Cœur Jean-Noël", "202312345678"),
]


@pytest.fixture
def read(tmp_path):
    """Read text or bytes, from a file whose name says nothing of its kind."""

    def read(content, **options):
        path = tmp_path / "class"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_class_list(path, **options)

    return read


def names(found):
    return [student.name for student in found.students]


def as_csv(rows, separator=",", **format):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **format).writerows(rows)
    return text.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def zipped(name, text=""):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, text)
    return content.getvalue()


# One list, in every form


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_every_encoding_and_separator_gives_the_same_students(read, encoding, separator):
    found = read(as_csv(OFFICIAL, separator).encode(encoding))
    assert found.students == CLASS
    guessed = any("guessed" in remark for remark in found.remarks)
    assert guessed == (encoding in ("utf-16-le", "utf-16-be", "cp1252"))


FORMS = {
    "xlsx": lambda: saved(workbook(L3=OFFICIAL)),
    "csv in one column of xlsx": lambda: saved(workbook(L3=[[";".join(r)] for r in OFFICIAL])),
    "whole rows in quotes": lambda: "\n".join(f'"{";".join(row)}"' for row in OFFICIAL),
    "declared separator": lambda: "sep=;\r\n" + as_csv(OFFICIAL, ";"),
    "CR": lambda: as_csv(OFFICIAL, lineterminator="\r"),
    "all quoted": lambda: as_csv(OFFICIAL, quoting=csv.QUOTE_ALL),
    "padded": lambda: as_csv(OFFICIAL, ";", quoting=csv.QUOTE_ALL).replace(";", " ; "),
    "zero width": lambda: as_csv(OFFICIAL).replace("om", "o\u200bm").replace("Zo", "\ufeffZo"),
    "decomposed": lambda: unicodedata.normalize("NFD", as_csv(OFFICIAL)),
    "two encodings": lambda: as_csv(OFFICIAL[:6]).encode() + as_csv(OFFICIAL[6:]).encode("cp1252"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_students(read, form):
    assert read(FORMS[form]()).students == CLASS


@pytest.mark.parametrize(
    "content", [as_csv(OFFICIAL), saved(workbook(L3=OFFICIAL))], ids=["a", "b"]
)
def test_the_remarks_give_the_columns_and_each_line_left_out(read, content):
    said = "\n".join(read(content).remarks)
    assert re.findall(r"Left out line (\d+)", said) == ["1", "2", "4", "8", "10"]
    assert "D (Nom) and E (Prénom), ids from C (Matricule)" in said


# Headers, and lists without one


@pytest.mark.parametrize(
    "heading",
    "Nom|NOM ET PRÉNOM|Nom & Prénom(s)|Nom complet|Étudiant(e)|Nom de l'étudiant|Name|Full name"
    "|Student|Student name|Students|Nom, Prénom|Last name, First name|الاسم واللقب".split("|"),
)
def test_a_header_over_one_column(read, heading):
    assert names(read(as_csv([[heading], ["BENALI, Amina"], ["Li"]]))) == ["BENALI, Amina", "Li"]


@pytest.mark.parametrize(
    "header",
    [
        "Matricule;Nom;Prénom",
        "N° étudiant;Nom de famille;Prénoms",
        "Numéro d’identification;NOM;PRENOM",
        "N° d'inscription;Nom;Prénom",
        "N°;Prénom;Nom",
        "ID number;Surname;First name",
        "student_id;LastName;FirstName",
        "Student;Name;Surname",
        "Reg. No.;Last;First",
    ],
)
def test_two_halves_are_joined_in_the_order_they_stand(read, header):
    found = read(f"{header}\n0412;Benali;Amina\n0413;Li;Wei")
    assert found.students == [Student("Benali Amina", "0412"), Student("Li Wei", "0413")]


@pytest.mark.parametrize(
    "text, ids",
    [
        ("N°;Nom;Prénom\n1;Benali;Amina\n2;Li;Wei", ["", ""]),
        ("1;Benali;Amina\n2;Li;Wei", ["", ""]),
        ("Benali,Amina,12\nLi,Wei,100", ["", ""]),
        ("Benali;Amina;01/02/2004;G101;B\nLi;Wei;2003-12-11;G101;A", ["", ""]),
        ("1;0412;Benali;Amina;12,5\n2;0413;Li;Wei;13,25", ["0412", "0413"]),
        ("Benali Amina, s412\nLi Wei, s413", ["s412", "s413"]),
        ("Name,Phone\nBenali Amina,0555123456\nLi Wei,0555123457", ["", ""]),
        ('ID;Name\n="0412";Benali Amina\n413.0;Li Wei', ["0412", "413"]),
        ('"20,231,234",Benali Amina\n20 231 235,Li Wei', ["20231234", "20231235"]),
        ('412,"Benali\nAmina",A\n413,Li Wei,B', ["412", "413"]),
        ("#;Nom;Prénom\n1;Benali;Amina\n2;Li;Wei", ["", ""]),
        ("Cours;Thermique\nBenali;Amina\nLi;Wei\n2 students enrolled", ["", ""]),
        ("ID,Name\n-,Benali Amina\nN/A,Li Wei", ["", ""]),
        ("Nom;Prénom\nBenali;Amina\nGroupe B\nLi;Wei\n\n2 étudiants\nPage 1/1", ["", ""]),
        ("Liste des étudiants\nBenali Amina\nLi Wei\nEffectif : 2", ["", ""]),
        ("ME301, autumn 2026\nBenali Amina\nLi Wei", ["", ""]),
        ("Second cohort\n412;Benali;Amina\n413;Li;Wei\nTotal;2", ["412", "413"]),
        ("Second cohort\n\nBenali;Amina\nLi;Wei", ["", ""]),
        ("Second cohort\nDr Haddad\n\nName\nBenali Amina\nLi Wei", ["", ""]),
        ("Matricule;Étudiant;\n;Nom;Prénom\n412;Benali;Amina\n413;Li;Wei", ["412", "413"]),
    ],
)
def test_ids_are_told_from_other_columns_and_students_from_other_rows(read, text, ids):
    found = read(text)
    assert names(found) == ["Benali Amina", "Li Wei"]
    assert [student.id for student in found.students] == ids


def test_a_first_student_with_no_id_is_no_header(read):
    assert names(read("N/A;Amina\n413;Wei\n414;Omar")) == ["Amina", "Wei", "Omar"]


def test_a_running_number_past_a_hundred_is_no_id(read):
    found = read("\n".join(f"{n};Li {chr(0x4E00 + n)}" for n in range(1, 301)))
    assert len(found.students) == 300 and not any(student.id for student in found.students)


@pytest.mark.parametrize("header", ["", "Matricule\n", "Email\n"])
@pytest.mark.parametrize("lines", [["00412", "20231234"], ["a@example.org", "b@example.org"]])
def test_ids_or_emails_alone_are_the_names(read, header, lines):
    assert names(read(header + "\n".join(lines))) == lines


def test_names_that_are_also_words_of_titles_stay(read):
    rows = [["Page", "Larry"], ["Total", "Jean"], ["Mail", "Ana"], ["List", "Eva"], ["Mean", "Sok"]]
    assert names(read(as_csv([["Nom", "Prénom"], *rows]))) == [" ".join(row) for row in rows]


@pytest.mark.parametrize(
    "text, line",
    [
        ("Second cohort\nAmina\nOmar", 1),
        ("Nom;Prénom\nBenali;Amina\nLi;Wei\nVu et approuvé", 4),
        ("Name\nAmina\nOmar\n\nSee overleaf", 5),
    ],
)
def test_a_row_that_may_be_no_student_is_kept_and_pointed_out(read, text, line):
    found = read(text)
    doubtful = text.split("\n")[line - 1]
    assert doubtful in names(found)
    assert any(f"ine {line} ({doubtful!r})" in remark for remark in found.remarks)


# Moodle and Canvas


@pytest.mark.parametrize(
    "text",
    [
        '"First name","Last name","ID number","Email address",Groups\n'
        'Amina,Benali,,a@example.org,"A, B"',
        'Prénom,"Nom de famille","Numéro d’identification","Adresse de courriel",Groupes\n'
        "Amina,Benali,,a@example.org,",
        'Identifier,"Full name","Email address",Status,Grade,"Maximum Grade","Online text"\n'
        '"Participant 102","Amina Benali",a@example.org,"No submission",,100.00,"one,\ntwo"',
    ],
)
def test_moodle(read, text):
    assert read("\ufeff" + text).students == [Student("Amina Benali", email="a@example.org")]


def test_canvas_gives_the_id_that_its_downloads_bear(read):
    text = (
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (4561),Current Score\n"
        ",,,,,Manual Posting,\n"
        "    Points Possible,,,,,10.00,(read only)\n"
        '"Benali, Amina",123,00412,abenali,Heat 1,9.00,90\n'
        '"Li, Wei",124,00413,wli,Heat 1,,\n'
        '"Student, Test",999,,5f3a9c,Heat 1,,\n'
    )
    found = read(text)
    assert found.students == [Student("Benali, Amina", "123"), Student("Li, Wei", "124")]
    assert re.findall(r"Left out line (\d)", " ".join(sorted(found.remarks))) == list("1236")
    assert read(text, id_column="sis user id").students[0].id == "00412"


# Doubts, and the options that settle them


@pytest.mark.parametrize(
    "text",
    [
        "Benali;Amina;Oran\nLi;Wei;Alger",
        "Amina Benali;Omar Haddad\nWei Li;Zoe Martin",
        "Amina Benali;Physics\nWei Li;Physics",
        "Amina;\nOmar;absent\nWei;",
        "Name,Student\nAmina,Benali",
        "Nom complet;Nom;Prénom\nAmina Benali;Benali;Amina",
        "Nom;Prénom;;Nom;Prénom\nBenali;Amina;;Li;Wei",
        "Nom et prénom;;Matricule\nBenali;Amina;412",
        "Surname;Called\nBenali;Amina",
        "Apellido;Nombre;Clave\nBenali;Amina;412\nLi;Wei;413",
    ],
)
def test_doubtful_columns_are_shown_and_not_guessed(read, text):
    with pytest.raises(ValueError, match=r"--columns.*\n  line 1   A: \w.*\n  line 2   A: \w"):
        read(text)


@pytest.mark.parametrize("columns", ["C,B", "c, b", "3,2", "Nombre,apellido", "C,Apellido"])
def test_columns_by_heading_letter_or_number(read, columns):
    found = read("Clave;Apellido;Nombre\n412;Benali;Amina\n413;Li;Wei", columns=columns)
    assert found.students == [Student("Amina Benali", "412"), Student("Wei Li", "413")]


def test_a_heading_may_have_a_comma(read):
    assert names(read("Nom, Prénom;Name\nLi, Wei;Will", columns="Nom, Prénom")) == ["Li, Wei"]


def test_two_columns_of_ids_need_the_option(read):
    text = "412;Amina;0555123456\n413;Wei;0555123457"
    with pytest.raises(ValueError, match="A and C could each be the id.*--id-column"):
        read(text)
    assert [student.id for student in read(text, id_column="A").students] == ["412", "413"]


@pytest.mark.parametrize(
    "options, message",
    [
        ({"columns": "A,Surname"}, "no column 'Surname'. Give --columns"),
        ({"columns": "0"}, "no column '0'"),
        ({"id_column": "D"}, "no column 'D'. Give --id-column"),
        ({"id_column": "C"}, "'C' is empty"),
        ({"worksheet": "L3"}, "Leave out --worksheet"),
    ],
)
def test_an_option_that_fits_nothing(read, options, message):
    with pytest.raises(ValueError, match=message):
        read("Nom;Prénom;Matricule\nLi;Wei;", **options)


def test_namesakes_are_told_apart(read):
    found = read("Name,ID,Email\nWei Li,412,\nAmina,413,\nWEI  LI,414,\nwei li,,w@example.org")
    assert names(found) == ["Wei Li (412)", "Amina", "WEI LI (414)", "wei li (w@example.org)"]


@pytest.mark.parametrize(
    "content, message",
    [
        ("Zoé\n\nAmina\nZOE\u0301", "twice, on lines 1 and 4"),
        ("Name,ID\nLi,412\nLi,412", "twice, on lines 2 and 3"),
        ("Name,ID\nLi,412\nLi,", "twice, on lines 2 and 3"),
        ("Name,ID,Email\nLi,412,l@example.org\nLi,,l@example.org", "twice, on lines 2 and 3"),
        ("Name,ID\nLi,412\nAmina,412", "id '412' is in the list twice"),
        ("", "names no student"),
        (" \n;;\n", "names no student"),
        ("Nom;Prénom\n;\nTotal;0", "names no student"),
        ("Liste des étudiants\nNom", "names no student"),
        ("Amina\n../Omar", "line 2, cannot be a file's name"),
        ("Amina\n---", "cannot be a file's name"),
        ("é" * 101, "cannot be a file's name"),
        ("Nom;Matricule\nLi;2,02E+11", "Line 2.*rounded"),
        ("2.02E+11,Li\n2.02E+11,Amina", "Line 1.*rounded"),
        ("Name,ID\nLi,412\n,413", "Line 3.*has no name"),
        ("412;Benali;Amina\n413;Li;Wei\nOmar Haddad", "Line 3.*has no name"),
        ("412;Benali;Amina\n413;Li;Wei\nHaddad;Omar", "Line 3 has 'Haddad' where"),
        ("Name,Group\nBenali, Amina,A", "Line 2.*more cells than the header"),
        ('Nom;Prénom\n"Benali;Amina\nLi;Wei', "Line 2 has a quote"),
        ('Nom;Prénom\n"Benali;Amina\nLi;Wei\nHaddad;Omar"\nRoy;Zoé', "Line 2 has a quote"),
        ("Nom;Prénom\nLi;Wei\nPrénom;Nom\nAmina;Benali", "Line 3.*second header"),
        ("412;Li\nID;Name\n413;Amina", "Line 1.*looks like a student"),
        ("Li;Wei\nMail;Ana\nBenali;Amina", "Line 1.*looks like a student"),
        ("Amina\nOmar\nName\nWei", "Line 1.*looks like a student"),
        ("Amina\nبن علي أمينة".encode("cp1256"), "encoding is not known: line 2"),
        ("Zoé Martin".encode("mac_roman"), "encoding is not known"),
        ("Zoé Martin".encode("cp850"), "encoding is not known"),
        ("Zoé".encode() + b";\xe9", "encoding is not known"),
        ("Amina".encode("utf-16")[:-1], "damaged"),
        (b"\x01\x02\x03\x04", "not text"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"\.xls"),
        (zipped("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), r"\.ods"),
        (zipped("word/document.xml"), r"\.docx"),
        (zipped("Index/Document.iwa"), r"\.numbers"),
        (zipped("quiz.ipynb"), "a zip"),
        (zipped("xl/workbook.xml"), "workbook is damaged"),
        ("<html><table><tr><td>Amina", "web page"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "bytes",
)
def test_refusals(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ValueError, match="absent.csv.*--students"):
        read_class_list(tmp_path / "absent.csv")


# Workbooks


def test_numbers_in_a_workbook_are_read_as_they_show(read):
    born = datetime.date(2004, 2, 1)
    rows = [[1, 20231234.0, "Amina", born], [2, 2.02312345678e11, "Wei", born], [3, 412, "Zoé"]]
    book = workbook(L3=rows)
    book["L3"]["B3"].number_format = "000000"
    ids = [student.id for student in read(saved(book)).students]
    assert ids == ["20231234", "202312345678", "000412"]


@pytest.mark.parametrize(
    "row, message",
    [(["Li", 2.0231234567890123e17], "rounded"), (["=D2&E2"], "formula"), (["#REF!"], "formula")],
)
def test_what_a_workbook_has_lost_is_refused(read, row, message):
    with pytest.raises(ValueError, match=f"Line 3.*{message}"):
        read(saved(workbook(L3=[["Name", "ID"], ["Amina", 412], row])))


@pytest.mark.parametrize("second", [[["Name"], ["Wei"]], [["Wei"]]])
def test_several_lists_need_the_option(read, second):
    content = saved(workbook(A=[["Name"], ["Amina"]], Empty=[], B=second))
    with pytest.raises(ValueError, match="--worksheet.*\n  'A'.*\n  'B'"):
        read(content)
    with pytest.raises(ValueError, match="no worksheet 'C'.*'A', 'Empty', 'B'"):
        read(content, worksheet="C")
    assert names(read(content, worksheet="b")) == ["Wei"]


def test_the_only_list_in_view_is_found(read):
    book = workbook(Cover=[["Class list"]], Old=[["Omar"], ["Zoé"]], L3=[["Amina"], ["Wei"]])
    book["Old"].sheet_state = "hidden"
    book["L3"]["Z5000"].number_format = "0.0"
    book["L3"].row_dimensions[2].hidden = True
    found = read(saved(book))
    assert names(found) == ["Amina", "Wei"]
    assert found.remarks[:2] == [
        "Read the worksheet 'L3', and not 'Cover', 'Old'.",
        "Hidden rows were read like the others: 2.",
    ]


def test_only_a_workbook_needs_openpyxl(read, monkeypatch):
    content = saved(workbook(L3=[["Amina"]]))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert names(read("Amina")) == ["Amina"]
    with pytest.raises(ValueError, match="instructor extra"):
        read(content)


# A plain list keeps its variants


def whole_lines(text):
    """The rule of heatlib 0.1.0: each line that is not blank is a name, which seeds variants."""
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


TYPED = [
    "Amina",
    "O'Neil",
    "BENALI, Amina",
    "de la Cruz, Ana Maria",
    "20231234 Amina Benali",
    "20231235",
    "Benali\tAmina",
    "Li\t\tWei",
    "Ben Ali\tMohamed Amine",
    "Haddad\tOmar\tKarim",
    "\tZoé  Martin ",
    "Page, Larry",
    "Eva List",
    "Fin",
    "Amina 2",
    "Student 1",
    "3. Karim",
    "s412",
    "wei@example.org",
    "بن علي أمينة",
    "李伟",
]


@settings(max_examples=100, deadline=None, derandomize=True, database=None)
@given(
    lines=st.lists(st.sampled_from(TYPED), min_size=1, max_size=5, unique=True),
    ends=st.lists(st.sampled_from(["\n", "\r\n", "\n\n", "\n \n"]), min_size=5, max_size=5),
)
def test_a_typed_list_gives_its_lines_as_names(tmp_path_factory, lines, ends):
    text = "".join(line + end for line, end in zip(lines, ends))
    path = tmp_path_factory.getbasetemp() / "typed.txt"
    path.write_bytes(text.encode())
    students = read_class_list(path).students
    assert [student.name for student in students] == whole_lines(text)
    assert not any(student.seed for student in students)


@pytest.mark.parametrize(
    "text",
    [
        "Group 1\nGroup 2\nGroup 3",
        "2023 Amina\n1987 Omar\n2345 Wei",
        "1\n2\n3",
        "Amina\nStudent",
        "s412\n\tZoé",
    ],
)
def test_lines_that_elsewhere_would_be_titles_or_numbers(read, text):
    assert names(read(text)) == whole_lines(text)


@pytest.mark.parametrize(
    "text, options",
    [
        ("Benali;Amina\n\nLi;Wei", {}),
        ("\ufeffBenali,Amina\r\nLi,Wei\r\n", {}),
        ("123;Benali;Amina\n124; Li ;Wei", {}),
        ("123\tBenali Amina\n124\tLi Wei", {}),
        ("Benali\u200b Amina\nLi Wei\u200e", {}),
        ("Benali;Amina;Oran\nLi;Wei;Alger", {"columns": "A,B"}),
    ],
)
def test_a_line_that_is_now_split_or_tidied_keeps_its_seed(read, text, options):
    found = read(text, **options)
    assert names(found) == ["Benali Amina", "Li Wei"]
    assert [student.seed for student in found.students] == whole_lines(text.lstrip("\ufeff"))


def test_a_footer_changes_no_variant(read):
    (student,) = read("Benali;Amina\nTotal;1").students
    assert spelling(student.seed) == "benali;amina"


@pytest.mark.parametrize(
    "content",
    [
        "Nom;Prénom\nBenali;Amina",
        "Liste des étudiants\nBenali;Amina",
        '"Benali";"Amina"',
        "Benali;Amina;01/02/2004",
        "Benali;Amina".encode("utf-16"),
    ],
)
def test_a_list_that_was_never_valid_as_whole_lines_has_no_seeds(read, content):
    assert read(content).students == [Student("Benali Amina")]
