import csv
import io
import json
import quopri
import socket
import textwrap
from email.message import EmailMessage
from html import escape
from urllib.parse import quote

import pytest

from sagmodel import LimitError
from sagmodel.classroom import _lesson
from sagmodel.classroom._homework import read_homework
from sagmodel.cli import main
from sagmodel.io._links_in_text import links_in
from sagmodel.io.links import to_link
from tests.support.cases import ROOT
from tests.support.classes import LEFT, NARROW, WIDE, homework_link, lesson

LINKS = [homework_link(WIDE, "Ada"), homework_link(NARROW, "Zoë 李")]


@pytest.fixture
def marks(tmp_path, monkeypatch):
    """Run the command on a text, with no way to reach a network."""
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("marking has connected"))

    def run(text, encoding="utf-8"):
        (tmp_path / "mail.txt").write_bytes(text.encode(encoding))
        assert main(["mark", str(tmp_path / "mail.txt"), "--out", str(tmp_path / "m.csv")]) == 0
        return list(csv.DictReader(io.StringIO((tmp_path / "m.csv").read_text("utf-8-sig"))))

    return run


def wrapped(text, width, margin=""):
    return "\r\n".join(margin + line for line in textwrap.wrap(text, width, break_on_hyphens=False))


def saved_mail(link, encoding):
    mail = EmailMessage()
    mail["From"], mail["Subject"] = "student@example.org", "Homework"
    mail.set_content(f"Here it is: {link}\n", cte=encoding)
    mail.add_alternative(f'<a href="{link}">mine</a>', subtype="html")
    return f"From student Mon Jan  1 00:00:00 2030\n{mail.as_string()}"


FORMS = {
    "in a sentence": lambda link: f"See https://example.org/?s=cats, and ({link}). Thanks",
    "in brackets": lambda link: f"<{link}>",
    "followed by a word": lambda link: f"{link}\nzebra",
    "quoted twice": lambda link: wrapped(link, 60, "> > "),
    "indented": lambda link: wrapped(link, 72, "\t| "),
    "quoted-printable": lambda link: quopri.encodestring(f"Mine is {link}".encode()).decode(),
    "as Outlook writes it": lambda link: f"{link}<{link}>",
    "as Markdown": lambda link: f"[{link}]({link})".replace("_", "\\_"),
    "as HTML": lambda link: f'<p><a href="{link}">{link[:60]}<wbr>{link[60:]}</a></p>',
    "as quoted HTML": lambda link: escape(wrapped(link, 70, "> ")).replace("\r\n", "<br>"),
    "in a mail filter's link": lambda link: f"https://safe.example/?url={quote(link, '')}&data=5",
    "with a tracker's field": lambda link: f"{link}&utm_source=mail",
    "with invisible breaks": lambda link: "\u200b".join(textwrap.wrap(link, 20)),
    "in a spreadsheet": lambda link: f'"Ada","{link}",5',
    "in a mailbox": lambda link: saved_mail(link, "quoted-printable"),
    "in saved mails, joined": lambda link: saved_mail(link, "base64").partition("\n")[2],
    "after a saved mail": lambda link: f"{saved_mail('none', 'base64')}\n{link}",
    "in a mailbox, as base64": lambda link: saved_mail(link, "base64"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_link_reads_as_a_mail_program_leaves_it(form):
    homework = read_homework("\n".join(map(FORMS[form], LINKS)))
    assert [(each.name, each.messages) for each in homework] == [("Ada", []), ("Zoë 李", [])]


def test_a_link_reads_wherever_it_is_broken():
    link = LINKS[0]
    for at in range(1, len(link)):
        text = f"> {link[:at]}\n> {link[at:]}\n> and so on"
        assert [found.query for found in links_in(text)] == [{"s": link.partition("s=")[2]}], at


def test_a_link_that_is_cut_anywhere_has_a_message_and_spoils_no_other():
    link = LINKS[0]
    for at in range(link.index("s=") + 2, len(link)):
        cut, whole = read_homework(f"{link[:at]}\nRegards, Ada\n{LINKS[1]}")
        assert (cut.problem, whole.name) == (None, "Zoë 李"), at
        assert "Part of this link" in cut.messages[0], at


def test_the_table_has_a_row_for_each_link_in_order(marks):
    task = homework_link(WIDE, answered=False)
    rows = marks(
        "\n".join([LINKS[0], f"From Bob: {LINKS[1][:-30]}", task, to_link(_lesson.GAME), LINKS[1]]),
        "utf-16",
    )
    assert list(rows[0])[:4] == ["name", "score", "optimum", "message"]
    assert [row["name"] for row in rows] == ["Ada", "", "", "", "Zoë 李"]
    assert [row["score"] and float(row["score"]) for row in rows] == [
        pytest.approx(0.9),
        *("", "", ""),
        pytest.approx(0.25),
    ]
    assert float(rows[0]["optimum"]) == pytest.approx(lesson().value, rel=1e-4)
    causes = ["", "all of it. It follows “From Bob:”.", "no finished plan", "not homework", ""]
    assert all(cause in row["message"] for cause, row in zip(causes, rows, strict=True))
    assert rows[0]["message"] == rows[4]["message"] == ""


def test_identical_answers_and_other_tasks_are_flagged(marks):
    easier = _lesson.GAME.replace(budget=2)
    links = [
        *LINKS,
        homework_link(WIDE * 2, "Copy"),  # Twice the taps make the same plan.
        homework_link(WIDE, "Edit", easier),
        homework_link(LEFT, "Hider"),
        homework_link([(3, 3)], "Rough", gap=0.5),
        LINKS[1],
    ]
    assert [row["message"] for row in marks(" ".join(links))] == [
        "Identical answer: the same as row 3 (Copy).",
        "",
        "Identical answer: the same as row 1 (Ada).",
        "Its game differs from that of the other links.",
        "Its side differs from that of the other links.",
        "Its solver setting differs from that of the other links.",
        "A repeat: identical to row 2, name and all.",
    ]


def test_names_stay_text(marks):
    names = ["=1+1", "@a", "-2", 'a,"b"', "two\nlines\u202e"]
    rows = marks("\n".join(homework_link(WIDE, name) for name in names))
    assert [row["name"] for row in rows] == ["'=1+1", "'@a", "'-2", 'a,"b"', "two lines"]


def test_released_homework_is_marked_with_its_score(marks):
    file = ROOT / "tests" / "data" / "releases" / "dcc1b7c" / "expected-homework.json"
    entries = json.loads(file.read_text("utf-8"))
    rows = marks("\n\n".join(wrapped(entry["link"], 72, "> ") for entry in entries))
    scores = [float(row["score"]) if row["score"] else None for row in rows]
    assert scores == [pytest.approx(e["exposure"]) if "exposure" in e else None for e in entries]


def test_a_link_in_plain_fields_is_marked(marks):
    table = json.dumps([[int(cell == 1) for cell in range(1, 9)]] * 8, separators=(",", ":"))
    fields = f"preset=paper-4.1-tc0&challenge=target&answered=true&marks={table}&student=007"
    (row,) = marks(f"It is https://example.org/challenge?{fields}.")
    assert (row["name"], float(row["score"])) == ("'007", pytest.approx(341 / 280))


def test_a_text_with_no_link_or_too_many_is_refused(tmp_path, monkeypatch, capsys):
    (tmp_path / "mail.txt").write_text("https://example.org/?s=20")
    assert main(["mark", str(tmp_path / "mail.txt"), "--out", str(tmp_path / "m.csv")]) != 0
    assert "no sagmodel link" in capsys.readouterr().err
    monkeypatch.setenv("SAGMODEL_MAX_HOMEWORK_GAMES", "1")
    other = homework_link(WIDE, "", _lesson.GAME.replace(budget=2))
    assert "more than 1 games" in read_homework(LINKS[0], other)[1].messages[0]
    monkeypatch.setenv("SAGMODEL_MAX_HOMEWORK_LINKS", "1")
    with pytest.raises(LimitError, match="2 links"):
        read_homework(" ".join(LINKS))
