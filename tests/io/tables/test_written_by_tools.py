"""Random tables, written by the real tools in many of their ways, are never misread.

A table that names its columns must be read. Any other may be refused, if one of the readings that
the refusal lists is the right one.
"""

import io
import random
import shutil
import subprocess
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

import sagmodel
from sagmodel import Scenario
from sagmodel.io.tables.readings import AmbiguityError
from tests.support.samples import sample_size

READERS = {
    "efficiency": sagmodel.read_efficiency,
    "budget": sagmodel.read_budget,
    "moves": lambda source, _, **options: sagmodel.read_moves(source, **options),
    "plan": lambda *arguments, **options: (
        sagmodel.read_plan(*arguments, **options).to_numpy().tolist()
    ),
}


@dataclass
class Table:
    kind: str
    scenario: Scenario
    frame: pd.DataFrame
    truth: list
    is_named: bool
    """Whether the names of the frame's columns say what they hold."""


def numbers(dice, count):
    style = dice.choice([lambda: dice.randint(1, 9), lambda: dice.randint(1, 300) / 100])
    return [style() for _ in range(count)]


def random_table(dice):
    rows, columns, horizon = dice.randint(2, 4), dice.randint(2, 4), dice.randint(4, 7)
    scenario = Scenario(
        space={"kind": "grid", "rows": rows, "columns": columns},
        horizon=horizon,
        search_start=dice.randint(1, 3),
        start_cells=[1],
        budget=1000,
    )
    cells, times = list(range(1, scenario.cells + 1)), list(scenario.search_times)
    kind = dice.choice(["efficiency", "budget", "map", "moves", "plan"])
    if kind == "map":
        truth = numbers(dice, len(cells))
        frame = pd.DataFrame(np.reshape(truth, (rows, columns)))
        return Table("efficiency", scenario, frame, truth, False)
    if kind == "plan":
        effort = np.reshape(numbers(dice, len(cells) * len(times)), (len(cells), -1))
        frame = pd.DataFrame(effort, columns=times)
        if is_named := dice.random() < 0.6:
            frame.insert(0, "cell", cells)
        truth = np.pad(effort, [(0, 0), (times[0] - 1, 0)]).tolist()
        return Table(kind, scenario, frame, truth, is_named)
    if kind == "moves":
        return random_moves(dice, scenario)
    noun, labels = ("cell", cells) if kind == "efficiency" else ("time", times)
    truth = numbers(dice, len(labels))
    frame = pd.DataFrame({kind: truth})
    if dice.random() < 0.6:
        frame.insert(0, noun, labels)
        if dice.random() < 0.5:
            frame = frame.sample(frac=1, random_state=dice.randrange(99)).reset_index(drop=True)
    if dice.random() < 0.3:
        frame["remarks"] = [dice.choice(["ok", "shoal, 2 m", 'a "wreck"; old']) for _ in labels]
    return Table(kind, scenario, frame, truth, True)


def random_moves(dice, scenario):
    truth = [
        {"from": dice.randint(1, 4), "to": dice.randint(1, 4), "cost": dice.randint(0, 3)}
        for _ in range(dice.randint(2, 6))
    ]
    frame = pd.DataFrame(truth)
    if dice.random() < 0.6:
        joint, most = dice.choice([" ", ", ", ";", "\n"]), dice.choice([1, 3])
        for move in truth[dice.randint(0, 1) :]:
            move["times"] = sorted(dice.sample(range(1, 5), dice.randint(1, most)))
        frame[dice.choice(["times", "departure times"])] = [
            joint.join(map(str, move["times"])) if "times" in move else None for move in truth
        ]
    if dice.random() < 0.3:
        frame = frame.rename(columns={"from": "source", "to": "target", "cost": "weight"})
    return Table("moves", scenario, frame, truth, True)


def check(table, data, has_header):
    def read(**options):
        return READERS[table.kind](data, table.scenario, notify=lambda _: None, **options)

    shown = data[:600] if data[:2] != b"PK" else table.frame
    try:
        found = [read()]
    except AmbiguityError as error:
        assert not (table.is_named and has_header), (shown, error)
        found = []
        for number, description in enumerate(error.readings, 1):
            if "missing" not in description:
                found.append(read(reading=number))
    except sagmodel.ScenarioError as error:
        pytest.fail(f"{table.kind} refused, {table.scenario.to_dict()}\n{shown}\n{error}")
    assert table.truth in found, (table.scenario.to_dict(), shown)


def tables(seed, count):
    dice = random.Random(seed)
    return [(dice, random_table(dice)) for _ in range(count)]


def test_pandas_csv():
    for dice, table in tables(1, sample_size(600)):
        separator, decimal = dice.choice([(",", "."), (";", ","), ("\t", "."), ("\t", ",")])
        has_header = dice.random() < 0.8
        text = table.frame.to_csv(
            sep=separator,
            decimal=decimal,
            header=has_header,
            index=dice.random() < 0.5,
            na_rep=dice.choice(["", "NA", "NaN"]),
            lineterminator=dice.choice(["\n", "\r\n"]),
        )
        check(table, text.encode(dice.choice(["utf-8", "utf-8-sig", "utf-16"])), has_header)


def test_numpy_savetxt():
    for dice, table in tables(2, sample_size(600)):
        try:
            array = table.frame.to_numpy(dtype=float, na_value=np.nan)
        except ValueError:
            continue  # It holds text.
        delimiter, has_header = dice.choice([" ", ",", "\t", ";"]), dice.random() < 0.7
        names = [str(name).replace(" ", "_") for name in table.frame.columns]
        options = {
            "fmt": dice.choice(["%.18e", "%g", "%8.4f"]),
            "delimiter": delimiter,
            "header": delimiter.join(names) if has_header else "",
            "comments": dice.choice(["# ", ""]),
            "footer": dice.choice(["", "made with numpy"]),
        }
        np.savetxt(file := io.BytesIO(), array, **options)
        check(table, file.getvalue(), has_header)


def workbook(dice, table, has_header):
    table.frame.to_excel(
        file := io.BytesIO(),
        engine=dice.choice(["openpyxl", "xlsxwriter"]),
        header=has_header,
        index=dice.random() < 0.5,
        startrow=dice.choice([0, 2]),
        startcol=dice.choice([0, 1]),
    )
    return file.getvalue()


def test_pandas_excel():
    for dice, table in tables(3, sample_size(120)):
        has_header = dice.random() < 0.8
        check(table, workbook(dice, table, has_header), has_header)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice(tmp_path):
    made = tables(4, 25)
    for number, (dice, table) in enumerate(made):
        (tmp_path / f"{number}.xlsx").write_bytes(workbook(dice, table, True))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for ending in ("ods", "csv"):
        command = ["soffice", profile, "--headless", "--convert-to", ending]
        subprocess.run([*command, *tmp_path.glob("*.xlsx")], cwd=tmp_path, check=True)
        for number, (_, table) in enumerate(made):
            check(table, (tmp_path / f"{number}.{ending}").read_bytes(), True)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_r(tmp_path):
    made, script = tables(5, sample_size(400)), []
    for number, (dice, table) in enumerate(made):
        table.frame.to_csv(tmp_path / f"{number}.in", index=False)
        is_map = table.kind == "efficiency" and not table.is_named
        frame = f"read.csv('{number}.in', na.strings='')"
        writer = dice.choice(
            [
                "write.csv(",
                "write.csv2(",
                "write.table(",
                "write.table(sep='\\t',",
                "write.table(sep=',', na='',",
            ]
        )
        script.append(
            f"{writer}{f'unname(as.matrix({frame}))' if is_map else frame}, '{number}.out', "
            f"row.names={dice.choice(['TRUE', 'FALSE'])})"
        )
    (tmp_path / "write.R").write_text("\n".join(script))
    subprocess.run(["Rscript", "write.R"], cwd=tmp_path, check=True)
    for number, (_, table) in enumerate(made):
        check(table, (tmp_path / f"{number}.out").read_bytes(), True)
