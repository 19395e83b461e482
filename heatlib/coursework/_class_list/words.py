"""Say what a piece of text is: a heading, an id, an email, a title or a total."""

from __future__ import annotations

import re
import unicodedata
from enum import Enum, auto

from .table import Row


class Heading(Enum):
    """What a column's heading announces."""

    FULL_NAME = auto()
    NAME = auto()  # the whole name, or the half that the other column lacks
    SURNAME = auto()
    FIRST_NAME = auto()
    ID = auto()
    PERHAPS_ID = auto()  # or a running number, or a platform's own code
    EMAIL = auto()


# Headings are matched whole, with no capitals, accents, punctuation or spaces.
PERSON = "(?:student|etudiante?|eleve|candidate?|learner|pupil|apprenante?|participant|stagiaire)s?"
OF = f"(?:(?:of|ofthe|d|de|del|du|des)?{PERSON})?"
NUMBER = "(?:n|no|nr|num|numero|number|id|idnumber|idno|code)"
SURNAME = "(?:surnames?|lastnames?|familynames?|noms?|nomdefamille|اللقب)"
FIRST_NAME = "(?:firstnames?|givennames?|forenames?|prenoms?|الاسم)"
AND = "(?:et|and|و)?"
HEADINGS = {
    Heading.NAME: f"(?:{PERSON})?(?:names?|noms?){OF}",
    Heading.SURNAME: f"(?:{PERSON})?(?:{SURNAME}|nom(?:dusage|usuel|denaissance|patronymique)){OF}",
    Heading.FIRST_NAME: f"(?:{PERSON})?{FIRST_NAME}(?:usuel)?{OF}",
    Heading.FULL_NAME: (
        f"{PERSON}|(?:{PERSON})?(?:fullname|nomcomplet|sortablename|displayname|identite"
        f"|(?:{SURNAME}|name|last){AND}{FIRST_NAME}|(?:{FIRST_NAME}|name|first){AND}{SURNAME}"
        f"|(?:name)?(?:lastfirst|firstlast)){OF}"
        # Several headings over one column, as in a list that was typed with spaces.
        f"|(?:{NUMBER}|matricule)+(?:{SURNAME}|{FIRST_NAME}|name|et)+"
        f"|(?:{SURNAME}|{FIRST_NAME}|name|et)+(?:id|matricule|email)+"
    ),
    Heading.ID: (
        f"(?:id|idnumber|idno|(?:{NUMBER}(?:de)?)?matricule){OF}|{PERSON}{NUMBER}"
        f"|{NUMBER}(?:d|de|del)?(?:{PERSON}|identification|inscription|carte|apogee){OF}"
        f"|(?:registration|reg|matriculation|matric|roll|enroll?ment|identification){NUMBER}"
        "|رقمالتسجيل"
    ),
    Heading.PERHAPS_ID: (
        f"{NUMBER}|(?:identifier|identifiant){OF}|(?:sis)?(?:user|login)?id|username|login"
        "|nomdutilisateur|mat|ine|cne|nip|apogee"
    ),
    Heading.EMAIL: (
        f"(?:{PERSON})?(?:adresse(?:de)?)?(?:e?mail|courriel)s?(?:address)?{OF}"
        "|(?:adresse|courrier)electronique|adressemel"
    ),
}
HALVES = {"first": Heading.FIRST_NAME, "last": Heading.SURNAME}

# Whole rows are matched as words between single spaces, with no capitals or accents.
PEOPLE = "(?:students?|etudiante?s?|eleves?|inscrite?s?|participants?|candidate?s?|rows|lignes)"
SUM = "(?:total|totals|totaux|subtotal|effectifs?|moyennes?|averages?|mean|count|nombre|number"
SUM += "|minimum|maximum|mediane?|ecart type)"
FILLER = f"(?:{SUM}|{PEOPLE}|\\d+|d|de|des|du|la|of|in|en|au|all|grand|sous|overall|general"
FILLER += "|generale|class|classe|groupe?(?: \\w{1,3})?)"
TOTAL = re.compile(
    f"(?:{FILLER} )*(?:{SUM}|\\d+ {PEOPLE})(?: {FILLER})*|page \\d+(?: (?:of |sur |de )?\\d+)?"
    f"|(?:points possibles?|\\d+ {PEOPLE}|(?:total|nombre|number) (?:of|d|de|des))(?: .*)?"
)
TEST_STUDENT = re.compile("student, test|étudiant, test", re.IGNORECASE)
TITLE = re.compile(
    "(?:students|etudiants|eleves|participants|liste|list|class|classe)$"
    "|(?:liste (?:d|de|des|du|nominative)|list of|(?:class|student|students) (?:list|roster)"
    "|universite|university|faculte|faculty|departement|department|ministere|republique"
    "|annee (?:universitaire|scolaire|academique)|academic year|semestre|semester|signature"
    "|le (?:chef|responsable|directeur|doyen)|fait (?:a|le)|(?:imprime|edite|exporte|genere)e? le"
    "|printed|exported|generated|downloaded|end of|fin de)\\b"
)
LABEL = re.compile(
    r"(?:module|cours|course|mati[eè]re|fili[eè]re|enseignante?|teacher|lecturer|instructor|date"
    r"|classe?|groupe?|section|note|nb|source|total\w*|effectif)\s*:",
    re.IGNORECASE,
)
SECTION = re.compile(r"(?:groupe?|section|td|tp) (?:\w|\w{0,2}\d+)")
TITLE_WORD = re.compile(
    r"\b(?:liste|roster|students|etudiants|class|classe|groupe?|promo|promotion|licence|module"
    r"|course|year|annee|university|universite|semester|semestre|heat|thermique|chaleur"
    r"|methods|methodes|engineering|physics|physique)\b"
)
TITLE_CODE = re.compile(r"\b(?:20\d\d|[LM][123]|[A-Z]{2,4} ?\d{3,4})\b")

EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")
DATE = re.compile(r"(?:\d\d?[-/.]\d\d?[-/.]\d{2,4}|\d{4}[-/.]\d\d?[-/.]\d\d?)(?:[ T].*)?")
ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d+", re.IGNORECASE)
DECIMAL = re.compile(r"\d{1,3}[.,]\d+|\d{1,3}/\d{1,3}")
THOUSANDS = re.compile(r"\d{1,3}(?:[ ,.]\d{3}){2,}")
ID = re.compile(r"[\w/.-]+|\d+(?: \d+)+")
NO_VALUE = {"", "0", "n a", "na", "none", "null", "nan"}


def plain(text: str) -> str:
    """The words of a text, with no capitals, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    unaccented = "".join(each for each in letters if not unicodedata.combining(each))
    return " ".join(re.findall(r"[^\W_]+", unaccented))


def heading(cell: str) -> Heading | None:
    """What a cell announces, if it is a heading that we know."""
    without_asides = re.sub(r"\(.*?\)", "", cell)
    key = plain(without_asides).replace(" ", "")
    for meaning, pattern in HEADINGS.items():
        if re.fullmatch(pattern, key):
            return meaning
    return HALVES.get(key)


def count_headings(row: Row) -> int:
    """How many headings a row has. It has none if it is more likely a student's."""
    known = [meaning for meaning in map(heading, row.filled) if meaning]
    if len(known) == 1:
        too_weak = known[0] is Heading.PERHAPS_ID or plain(row.filled[0]) in HALVES
        if too_weak or any(map(identifies, row.filled)):
            return 0
    return len(known)


def is_email(cell: str) -> bool:
    return bool(EMAIL.fullmatch(cell))


def is_id(cell: str) -> bool:
    """Whether a cell has three digits or more, and is no date, mark or phrase."""
    if ROUNDED.fullmatch(cell) or THOUSANDS.fullmatch(cell):
        return True
    if DATE.fullmatch(cell) or DECIMAL.fullmatch(cell):
        return False
    return bool(ID.fullmatch(cell)) and sum(each.isdigit() for each in cell) >= 3


def identifies(cell: str) -> bool:
    return is_id(cell) or is_email(cell)


def is_words(cell: str) -> bool:
    """Whether a cell could be a name or half of one. A group such as B or G1 could not."""
    if re.search(r"[\d@]", cell) or re.fullmatch("[A-Za-z]", cell):
        return False
    return any(each.isalpha() for each in cell)


def is_total(row: Row) -> bool:
    return bool(TOTAL.fullmatch(plain(row.text)))


def is_title(row: Row) -> bool:
    """Whether a row is plainly a title or a closing line, wherever it stands."""
    if len(row.filled) > 1:
        return bool(LABEL.match(row.text)) and count_headings(row) < 2
    return bool(LABEL.match(row.text) or TITLE.match(plain(row.text)) or row.text[:2] == "# ")


def opens_like_title(row: Row) -> bool:
    """Whether a row's first cell is a title, or a label such as "Course"."""
    first = row.filled[0]
    return bool(TITLE.match(plain(first)) or LABEL.match(first + ":"))


def is_section(row: Row) -> bool:
    """Whether a row is like "Group B"."""
    return bool(SECTION.fullmatch(plain(row.text)))


def hints_at_title(row: Row) -> bool:
    """Whether a row is a phrase with a year, a course's code, or a word that titles use."""
    if len(row.filled) > 1 or " " not in row.text:
        return False
    has_code = TITLE_CODE.search(row.text) or row.text.endswith(":")
    return bool(has_code or TITLE_WORD.search(plain(row.text)))
