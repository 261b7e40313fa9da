import contextlib
import csv
import io
import zipfile

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import sagmodel
from sagmodel import LimitError, ScenarioError, read_budget, read_efficiency, read_moves, read_plan
from sagmodel.solution import cell_by_time
from tests.support.cases import ROOT, TABLES, case
from tests.support.samples import sample_size

pytestmark = pytest.mark.filterwarnings("ignore:(efficiency|budget|moves|effort). ")

FILES = ROOT / "tests" / "data" / "tables"
EXPECTED = list(csv.DictReader((FILES / "expected.csv").read_text().splitlines()))
LINE = sagmodel.read_scenario(FILES / "line.json")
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
    "cell2,cell1,cell3,cell4,cell5,cell6\n1,0.5,1.25,2,0.125,3\n",
    "name,alpha\ncell2,1\ncell1,0.5\ncell3,1.25\ncell4,2\ncell5,0.125\ncell6,3\n",
    "cell,efficiency at 50% power\n1,0.5\n2,1\n3,1.25\n4,2\n5,0.125\n6,3\n",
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
    assert plan.loc[4, 4] == 0.561
    assert plan.loc[3, 7] == 0.004
    assert plan.sum(axis=None) == pytest.approx(5.998)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n2,5\n3,5\n4,5\n5,5\n6,5", "2 ways: .*column 2.* such as 1,5, is one number"),
        ("1\t1,234\t1\n1\t1\t1", "row 1: 1,234 may mean 1.234 or 1234"),
        ("0,5;1.234;1\n1;1;1", "row 1: 1.234 may mean"),
        ("1;1.200;1\n1;1;1", "row 1: 1.200 may mean 1.2 or 1200; write the first as 1.2000"),
        ("1,1,1\n1,x,1", "row 2: 'x' is not a number"),
        ("1,1,1\n1,nan,1", "row 2: 'nan' is not a number"),
        ("1,1,1\n1,,1", "row 2: entry 2 is empty"),
        ("1,1,1\n1,1,-2", "row 2: -2 is negative"),
        ("0.5,1\n1,1\n1,1", "hold 3 × 2 numbers, but .* 2 rows of 3"),
        ("0.5,1\n1,1\n1,1\n1,1", "row 1: 0.5 is not a whole number"),
        ("1\n2\n3", "hold 3 × 1 numbers, but 6 are needed.* 2 rows of 3"),
        ("cell,alpha\n1,1\n1,2", "row 3: cell 1 is given twice"),
        ("cell,alpha\n0,1", "row 2: cell 0 is outside"),
        ("cell,alpha\n1,1\n2,1", "nothing for cell 3, 4, 5, 6"),
        ("cell,alpha\n1,0,5", "row 2: has 3 entries, not 2; with decimal commas"),
        ("1\n1\n#N/A\n1\n1\n1\n1", "row 3: '#n/a' is not a number"),
        ("cell\n1\n2\n3\n4\n5\n6", "row 1: there is a cell column, but no efficiency column"),
        ("o.5\n2\n3\n4\n5\n6", "row 1 starts with 'o.5', so is a header"),
        ("n/a\n1\n2\n3\n4\n5\n6", "row 1: 'n/a' is not a number"),
        ("".join(f"{i},500\n" for i in range(1, 7)), "3 ways: .*500, .*1.5, .*thousands.* 1500"),
        ("x,y,alpha\n1,1,1\n1,2,4\n2,1,2\n2,2,5\n3,1,3\n3,2,6", "gives 1, 4, .*gives 1, 2, 3"),
        (",zone,alpha\n" + "".join(f"{i},{6 - i},{i / 2}\n" for i in range(6)), "2 ways: .*'zone'"),
        ("cell,day,night\n1,0.1,0.2\n2,0.4,0.5", "hold 2 × 3 numbers"),
        (",3,2,1\n1,1,1,1\n2,1,1,1", "the columns must be numbered in order"),
        ("a,b,total\n1,2,3\n4,5,9", "nothing for cell"),
        ("", "the table is empty"),
        ("cell,efficiency,remarks\n1,1,7\n2,1,8", "nothing for cell 3"),
        ("cell,day,night\n" + "".join(f"{i},0.5,0.7\n" for i in range(1, 7)), "'day'.*'night'"),
        ("time,efficiency\n" + "".join(f"{i},1\n" for i in range(1, 7)), "like another table"),
        ("efficiency (%)\n" + "0.5\n" * 6, "gives 0.5, .*in percent, which gives 0.005"),
        ("50%\n" + "25\n" * 5, "gives 0.5, 25.*in percent, which gives 0.5, 0.25"),
        ("1,2,3\n0.5,1,1", "row 1 numbers the columns, and a row is missing"),
        ('efficiency,remarks\n1,"open\n' + "1,ok\n" * 6, "row 2: a quotation mark is never closed"),
    ],
)
def test_what_is_unclear_names_the_row_and_the_cause(text, message):
    with pytest.raises(ScenarioError, match=f"^efficiency: .*{message}"):
        read_efficiency(text.encode(), MAP)


def test_a_plan_must_cover_the_search_and_may_lie_sideways():
    scenario = case("paper-4.1-tc2")
    with pytest.raises(ScenarioError, match="nothing for time 2"):
        read_plan(PLAN.encode(), scenario.replace(search_start=2))
    with pytest.raises(ScenarioError, match="has 3 × 3 numbers"):
        read_plan(b"name,2,3,4\nA,0,0,1\nB,0,1,0\nC,1,0,0", LINE)
    plan = read_plan(PLAN.encode(), scenario)
    assert read_plan(plan.T.to_csv().encode(), scenario).equals(plan)


@pytest.mark.parametrize("separator", [" ", "\t", ",", ";"])
@pytest.mark.parametrize(
    "text",
    [
        '"from"|"to"|"cost"|"times"\n"1"|1|2|4|""\n"2"|1|3|5|""\n"3"|3|1|6|""',
        '"from"|"to"|"cost"|"note"\n"7"|1|2|4|"ferry"\n"2"|1|3|5|""\n"4"|3|1|6|""',
        '"from"|"to"|"cost"\n"a"|1|2|4\n"b"|1|3|5\n"c"|3|1|6',
        '"from"|"to"|"cost"\n"1"|"1"|"2"|"4"\n"2"|"1"|"3"|"5"\n"3"|"3"|"1"|"6"',
        "from|to|cost|times\n1|1|2|4|NA\n2|1|3|5|NA\n3|3|1|6|NA",
        "from|to|cost\na|1|2|4\nb|1|3|5\nc|3|1|6",
    ],
)
def test_r_starts_each_move_with_a_name_that_the_header_lacks(text, separator):
    moves = read_moves(text.replace("|", separator).encode(), notify=lambda _: None)
    assert [tuple(move.values()) for move in moves] == [(1, 2, 4), (1, 3, 5), (3, 1, 6)]


def test_a_separator_at_the_end_of_each_move_makes_no_row_names():
    text = b'"from","to","cost","times"\n"1","2","3","4",\n"2","3","1","5",'
    assert [move["cost"] for move in read_moves(text)] == [3, 1]


def test_a_move_table_may_have_remarks_but_no_misspelt_column():
    assert read_moves(b"from,to,cost,remarks\n1,2,3,ferry") == [{"from": 1, "to": 2, "cost": 3}]
    for name in ("time", "tmies", "travel times"):
        with pytest.raises(ScenarioError, match=rf"times is column 4 \('{name}'\).*are no times"):
            read_moves(f"from,to,cost,{name}\n1,2,3,4".encode())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to\n1,2", "no column for cost"),
        ("from,to,cost\nA,2,3\n1,2,3", "row 2: 'a' is not a number"),
        ("l,2,3\n1,2,3", "row 1: 'l' is not a number"),
        ("1,2,3\nl,2,3", "row 2: 'l' is not a number"),
        ("source,target,weight\n0,1,1", "row 2: there is no cell 0"),
        ("from,to,cost,times\n1,2,3,4,5", "row 2: has 5 entries, not 4"),
        ("from,to,cost,times\n1,2,3,4,5\n2,3,3,4,5\n3,1,3,4,5", "quotes, or, if each row starts"),
        ("from,to,cost,times\n1,1,2,4,\n2,1,3,5,", "from is column 2 .*from is column 1 "),
        ("V1 V2 V3\n2 1 2 4\n5 1 3 5", "from is column 1 .*from is column 2 "),
        ("2,1,3,4,5", "row 1: has 5 entries, not 4"),
        ("from,to,cost (%)\n1,2,300%", "percentage"),
        ("from,to,cost,times\n1,2,3,2026-03-05 00:00:00", "the times are a date"),
        ("from,to,weight,energy\n1,2,3,4", "cost is column 3 .*cost is column 4"),
        ("1,2,3,3\n2,3,1,2", "from is column 1,.*from is column 2,"),
    ],
)
def test_an_unclear_move_table_is_refused(text, message):
    with pytest.raises(ScenarioError, match=f"^moves: .*{message}"):
        read_moves(text.encode())


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_a_file_from_another_tool_gives_the_right_value_or_is_refused(row):
    scenario, field = sagmodel.read_scenario(FILES / row["scenario"]), row["option"]
    arguments = [FILES / row["file"], *([] if field == "moves" else [scenario])]
    try:
        table = getattr(sagmodel, f"read_{field}")(*arguments)
    except ScenarioError:
        assert "refuse" in row["wanted"]
    else:
        assert "read" in row["wanted"]
        value = sagmodel.solve(scenario.replace(**{field: table})).value
        assert value == pytest.approx(float(row["value"]), rel=1e-5)


@pytest.mark.parametrize("path", sorted(FILES.glob("plan-*")), ids=lambda path: path.name)
def test_a_plan_from_another_tool(path):
    assert read_plan(path, LINE).to_numpy().tolist() == [
        [0, 0.5, 0.25, 0.1],
        [0, 0.5, 0.25, 0.2],
        [0, 0, 0.5, 0.3],
        [0, 0, 0, 0.4],
    ]


def test_a_plan_may_list_its_drops():
    plan = read_plan(b"time,cell,effort\n2,1,0.5\n4,3,1.5", LINE)
    assert plan.stack()[lambda effort: effort > 0].to_dict() == {(1, 2): 0.5, (3, 4): 1.5}


@pytest.mark.parametrize(
    "write",
    [
        lambda plan: plan.stack().to_csv(),
        lambda plan: plan.stack().to_frame("effort").unstack().to_csv(),
        lambda plan: plan.T.stack().to_frame("effort").unstack().to_csv(),
        lambda plan: plan.T.to_csv(index_label="time/cell"),
        lambda plan: plan.rename(index="cell {}".format).iloc[::-1].to_csv(index_label=""),
    ],
    ids=["stacked", "pivot", "turned pivot", "corner", "spelled out"],
)
def test_a_square_plan_lies_as_its_names_say(write):
    square = LINE.replace(search_start=1, budget=100)
    plan = cell_by_time(np.arange(16).reshape(4, 4) / 2)
    assert read_plan(write(plan).encode(), square).equals(plan)


def test_a_merged_cell_holds_for_all_its_rows():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for row, entries in enumerate(
            [["from", "to", "cost", "times"], [1, 2, 1], [2, 3, 1], [3, 1, 1]]
        ):
            sheet.write_row(row, 0, entries)
        sheet.merge_range("D2:D3", "2 3")
    assert [move.get("times") for move in read_moves(file.getvalue())] == [[2, 3], [2, 3], None]


def test_a_square_plan_with_no_names_lies_as_its_budget_allows():
    square, text = LINE.replace(search_start=1), b"1,1,1,1\n" + b"0,0,0,0\n" * 3
    assert read_plan(text, square).loc[1].tolist() == [1, 1, 1, 1]
    with pytest.raises(ScenarioError, match=r"each row is a cell.*each row is a time"):
        read_plan(text, square.replace(budget=4))


def test_a_map_may_list_its_rows_and_columns():
    places = [(row, column) for column in (1, 2, 3) for row in (1, 2)]
    text = "".join(f"{r},{c},{ALPHA[3 * r + c - 4]}\n" for r, c in places)
    assert read_efficiency(f"row,col,value\n{text}".encode(), MAP) == ALPHA


def test_a_budget_may_start_at_time_1_with_zeros():
    assert read_budget(b"time,budget\n1,0\n2,5\n3,3\n4,4", LINE) == [5, 3, 4]
    with pytest.raises(ScenarioError, match="the one for time 1 must be 0"):
        read_budget(b"time,budget\n1,2\n2,5\n3,3\n4,4", LINE)


def test_every_row_and_column_that_is_left_out_gets_a_note():
    text = b"Survey\n# draft\ncell,efficiency,depth\n1,1,9\n2,2,9\n#3,7,9\n3,3,9\n4,4,9\nTotal,10"
    notes = []
    assert read_efficiency(text, LINE, notify=notes.append) == [1, 2, 3, 4]
    assert notes == [
        "efficiency: Left out as titles or remarks: row 1 ('survey'), row 2 ('draft'), "
        "row 6 ('3,7,9'), row 9 ('total 10').",
        "efficiency: Left out: column 3 ('depth').",
    ]
    with pytest.warns(UserWarning, match="Left out"):
        read_efficiency(text, LINE)


def test_the_user_can_choose_the_columns_the_reading_and_the_sheet():
    text = b"cell,day,night\n2,2,6\n1,1,5\n3,3,7\n4,4,8"
    assert read_efficiency(text, LINE, columns={"efficiency": "Night"}) == [5, 6, 7, 8]
    assert read_efficiency(text, LINE, columns={"efficiency": 3, "cell": None}) == [6, 5, 7, 8]
    with pytest.raises(ScenarioError, match=r"no column 'dusk', only column 1 \('cell'\)"):
        read_efficiency(text, LINE, columns={"efficiency": "dusk"})
    with pytest.raises(ScenarioError, match="no reading 3; the table has 2"):
        read_budget(b"2,5\n3,3\n4,4", LINE, reading=3)
    assert read_budget(b"2,5\n3,3\n4,4", LINE, reading=2) == [2.5, 3.3, 4.4]
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, value in (("May", 1), ("June", 2)):
        book.create_sheet(name).append([value] * 4)
    book.save(file)
    assert read_efficiency(file.getvalue(), LINE, sheet="june") == [2] * 4
    with pytest.raises(ScenarioError, match="2 sheets; choose one of 'May', 'June'"):
        read_efficiency(file.getvalue(), LINE)


def test_a_workbook_gives_its_percentages_and_its_calculated_formulas():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet, percent = book.add_worksheet(), book.add_format({"num_format": "0%"})
        sheet.write_column(0, 0, ["efficiency (%)", 0.07, 1.234, 0.5], percent)
        sheet.write_formula(4, 0, "=A4/2", percent, 0.25)
    assert read_efficiency(file.getvalue(), LINE) == [0.07, 1.234, 0.5, 0.25]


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
        "effort",
        "row",
        "col",
        "%",
        "na",
        "1e999",
        "0.5",
        "²",
    ]
)
BOOK = workbook(PLAN)


@settings(max_examples=sample_size(1000))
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
