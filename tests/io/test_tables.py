import contextlib
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sagmodel import LimitError, ScenarioError, read_budget, read_efficiency, read_moves, read_plan
from tests.support import TABLES, case

MAP = case("grid").replace(rows=2, columns=3, start_cells=[1])
ALPHA = [0.5, 1, 1.25, 2, 0.125, 3]
PLAN = (TABLES / "table-2-b.csv").read_text()


def workbook(text):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append(
            [None] + [float(e) if e.replace(".", "").isdigit() else e for e in line.split(",")]
        )
    book.save(buffer)
    return buffer.getvalue()


SAVED_AS = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "code page and title": lambda text: f"Zone côtière; été, 2024\r\n\r\n{text}".encode("cp1252"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "declared separator": lambda text: ("sep=;\n" + text.replace(",", ";")).encode(),
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n").encode(),
    "spaces and capitals": lambda text: (
        text.upper().replace(",", "\xa0 , ").replace("\n", " \r").encode()
    ),
    "Excel": workbook,
}
LAYOUTS = [
    "0.5\n1\n1.25\n2\n0.125\n3\n",
    "efficiency\n0.5\n1\n1.25\n2\n0.125\n3\n",
    "0.5,1,1.25,2,0.125,3\n",
    "1,0.5\n2,1\n3,1.25\n4,2\n5,0.125\n6,3\n",
    "cell,alpha\n6,3\n2,1\n3,1.25\n4,2\n5,0.125\n1,0.5\n",
    "efficiency,cell\n0.5,1\n1,2\n1.25,3\n2,4\n0.125,5\n3,6\n",
    "cell,1,2,3,4,5,6\nefficiency,0.5,1,1.25,2,0.125,3\n",
    "0.5,1,1.25\n2,0.125,3\n",
    ",1,2,3\n1,0.5,1,1.25\n2,2,0.125,3\n",
]


@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
def test_every_way_of_saving_reads_as_the_clean_file(save):
    for layout in LAYOUTS:
        assert read_efficiency(save(layout), MAP) == ALPHA, layout
    assert read_budget(save("time,budget\n2,1.5\n3,0\n5,2\n4,1\n"), MAP) == [1.5, 0, 1, 2]
    assert read_moves(save("to,from,cost,times\n2,1,1,\n3,2,2,3 5-6\n")) == [
        {"from": 1, "to": 2, "cost": 1},
        {"from": 2, "to": 3, "cost": 2, "times": [3, 5, 6]},
    ]
    plan = read_plan(save(PLAN), case("paper-4.1-tc2"))
    assert (plan.loc[4, 4], plan.loc[3, 7], plan.sum(axis=None)) == (
        0.561,
        0.004,
        pytest.approx(5.998),
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n2,5\n3,5\n4,5\n5,5\n6,5", "row 1: 1,5 may be one decimal number or two columns"),
        ("1\t1,234\t1\n1\t1\t1", "row 1: 1,234 may mean 1.234 or 1234"),
        ("0,5;1.234;1\n1;1;1", "row 1: 1.234 may mean"),
        ("1;1.200;1\n1;1;1", "row 1: 1.200 may mean 1.2 or 1200; write the first as 1.2000"),
        ("1,1,1\n1,x,1", "row 2: 'x' is not a number"),
        ("1,1,1\n1,nan,1", "row 2: 'nan' is not a number"),
        ("1,1,1\n1,,1", "row 2: entry 2 is empty"),
        ("1,1,1\n1,1,-2", "row 2: -2 is negative"),
        ("0.5,1\n1,1\n1,1", "row 1: 0.5 is not a whole number"),
        ("1\n2\n3", "hold 3 × 1 numbers, but 6 are needed.* 2 rows of 3"),
        ("cell,alpha\n1,1\n1,2", "row 3: cell 1 is given twice"),
        ("cell,alpha\n0,1", "row 2: cell 0 is outside"),
        ("cell,alpha\n1,1\n2,1", "nothing for cell 3, 4, 5, 6"),
        ("cell,alpha\n1,0,5", "row 2: has 3 entries, not 2; with decimal commas"),
        ("1\n1\n#N/A\n1\n1\n1\n1", "row 3: '#n/a' is not a number"),
        ("cell\n1\n2\n3\n4\n5\n6", "row 1: there is a cell column, but no efficiency column"),
        ("n/a\n2\n3\n4\n5\n6", "row 1 starts with 'n/a', so is a header"),
        ("", "the table is empty"),
    ],
)
def test_what_is_unclear_names_the_row_and_the_cause(text, message):
    with pytest.raises(ScenarioError, match=f"^efficiency: .*{message}"):
        read_efficiency(text.encode(), MAP)


def test_a_plan_must_cover_the_search_and_may_lie_sideways():
    scenario = case("paper-4.1-tc2")
    with pytest.raises(ScenarioError, match="nothing for time 2"):
        read_plan(PLAN.encode(), scenario.replace(search_start=2))
    plan = read_plan(PLAN.encode(), scenario)
    assert read_plan(plan.T.to_csv().encode(), scenario).equals(plan)


def test_a_move_table_may_have_remarks_but_no_misspelt_column():
    assert read_moves(b"from,to,cost,remarks\n1,2,3,ferry") == [{"from": 1, "to": 2, "cost": 3}]
    with pytest.raises(ScenarioError, match="row 1: 'time' is repeated, or is meant to be times"):
        read_moves(b"from,to,cost,time\n1,2,3,4")


def test_a_workbook_that_unpacks_too_far_is_refused():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 9_000_000)
    with pytest.raises(LimitError, match="unpacks to 9,000,000 bytes"):
        read_efficiency(buffer.getvalue(), MAP)


WORDS = st.sampled_from(
    [
        *'0123,,;;\t\n\n\n ."-#',
        "cell",
        "time",
        "from",
        "to",
        "cost",
        "times",
        "efficiency",
        "budget",
        "1e999",
        "0.5",
        "²",
    ]
)
BOOK = workbook(PLAN)


@settings(max_examples=1000)
@given(
    st.binary(max_size=40)
    | st.lists(WORDS, max_size=30).map(lambda words: "".join(words).encode())
    | st.builds(
        lambda at, word: (PLAN[:at] + word + PLAN[at + 1 :]).encode(),
        st.integers(0, len(PLAN)),
        WORDS,
    )
    | st.integers(4, len(BOOK)).map(lambda at: BOOK[:at] + b"x" + BOOK[at + 1 :])
)
def test_any_file_gives_a_table_or_a_scenario_error(data):
    with contextlib.suppress(ScenarioError):
        assert len(MAP.replace(efficiency=read_efficiency(data, MAP)).efficiency) == 6
    with contextlib.suppress(ScenarioError):
        assert len(read_budget(data, MAP)) == 4
    with contextlib.suppress(ScenarioError):
        assert all({"from", "to", "cost"} <= set(move) for move in read_moves(data))
    with contextlib.suppress(ScenarioError):
        assert (read_plan(data, case("paper-4.1-tc2")) >= 0).all(axis=None)
