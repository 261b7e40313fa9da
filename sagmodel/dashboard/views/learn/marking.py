"""The Learn page's Marks tab: from any text with homework links in it, to a table of marks."""

from collections.abc import Sequence
from html import escape

import streamlit as st

from sagmodel.classroom._homework import Homework, mark, marks_csv, problems_of, read_homework
from sagmodel.classroom._optimality import own_exposure_text
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.visit import Visit, per_visitor
from sagmodel.dashboard.widgets import controls, inputs
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.errors import counted
from sagmodel.io.files import decode, read_bytes
from sagmodel.limits import limit
from sagmodel.solution import digits

TYPES = ("txt", "eml", "mbox", "csv", "html", "htm", "md")
HEADINGS = ("Row", "Name", "Side", "Detection", "Best play", "η", "Best η", "Message")


def draw(visit: Visit) -> None:
    """Draw the tab. It owes nothing to the game in the sidebar, since each link has its own."""
    pasted, loaded = visit.settings.learn.pasted_homework, visit.settings.learn.loaded_homework

    def take(data: bytes) -> None:
        loaded.set(decode(read_bytes(data, "homework"), "homework")[0])

    st.subheader(
        "Mark homework: paste the students' links, with whatever is around them.", anchor=False
    )
    left, right = st.columns([3, 2], gap="medium")
    with left:
        hint = "Whole mails will do. Nothing is fetched."
        controls.setting(st.text_area, "homework", pasted, "The links", placeholder=hint)
        st.button("Mark them", type="primary")  # A click takes the box's text.
    with right:
        label, forget = "Or load a text file or saved mail", lambda: loaded.set("")
        inputs.upload("homework file", label, take, lambda: loaded.value, TYPES, on_removal=forget)
    if any(texts := (pasted.value.strip(), loaded.value)):
        _marks(_marked(texts))


def _marked(texts: tuple[str, ...]) -> list[Homework]:
    """Return the marks for some texts. They are kept, since any change redraws the page."""
    kept = per_visitor("marks", dict[tuple[str, ...], list[Homework]])
    if texts not in kept:
        homework = read_homework(*texts)
        tasks = [
            solving.task_for(settings, min(settings.time_limit, limit("seconds")), scenario)
            for scenario, settings in problems_of(homework)
        ]
        solved = [outcome for outcome in solving.outcomes(tasks) if outcome is not None]
        if len(solved) < len(tasks):
            st.info("Solving the homework's games…")
            raise solving.Pending
        mark(homework, solved)
        kept.clear()
        kept[texts] = homework
    return kept[texts]


def _marks(homework: Sequence[Homework]) -> None:
    marked = sum(each.score is not None for each in homework)
    flagged = sum(bool(each.messages) for each in homework)
    with st.container(horizontal=True, vertical_alignment="center"):
        links = counted(len(homework), "link")
        st.markdown(f"**{links}: {marked} with a score, and {flagged} with a message.**")
        download("Marks as CSV", lambda: marks_csv(homework), "sagmodel-marks.csv", mime="text/csv")
    head = "".join(f'<th scope="col">{heading}</th>' for heading in HEADINGS)
    rows = "".join(
        f'<tr class="{"flagged" * bool(each.messages)}"><td>{row}</td>'
        + "".join(f"<td><bdi>{escape(text)}</bdi></td>" for text in _cells(each))
        + "</tr>"
        for row, each in enumerate(homework, 1)
    )
    st.html(f'<table class="marks"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>')
    st.caption(
        "A searcher's figure is what the plan guarantees, and higher is better. A target's is "
        "against the best plan, and lower is better. Neither can beat best play."
    )


def _cells(homework: Homework) -> list[str]:
    score, solution = homework.score, homework.solution
    own = best = ("", "")
    if solution:
        bounds = solution.lower_bound, solution.upper_bound
        best = digits.percent_between(*bounds), digits.between(*bounds)
        if score is not None:
            own = digits.percent_at_least(score), own_exposure_text(solution, score)
    name = homework.name or "(no name)"
    message = " ".join(homework.messages)
    return [name, homework.view.challenge, own[0], best[0], own[1], best[1], message]
