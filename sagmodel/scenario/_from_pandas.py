"""Turn the Series and tables that a script gives as a scenario's fields into plain lists."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sagmodel.errors import ScenarioError, listed, quoted
from sagmodel.scenario.fields import whole
from sagmodel.scenario.spaces import Grid, Hex, read_space


def as_lists(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Order each Series by its index, unroll a table like the map, and list a table's moves."""
    plain = dict(fields)
    space = plain.get("space")
    if isinstance(space, Mapping) and getattr(space.get("moves"), "ndim", 0) == 2:
        plain["space"] = {**space, "moves": _moves(space["moves"])}
    if hasattr(plain.get("dropped"), "columns"):
        plain["dropped"] = _records(plain["dropped"])
    if getattr(plain.get("prior"), "ndim", 0):
        plain["prior"] = _prior(plain["prior"], plain.get("space"))
    extras = plain.get("extra_sensors")
    if isinstance(extras, list | tuple):
        plain["extra_sensors"] = [
            _kind_as_lists(kind, plain, f"extra_sensors[{number}].")
            if isinstance(kind, Mapping)
            else kind
            for number, kind in enumerate(extras, start=1)
        ]
    return _kind_as_lists(plain, plain, "")


def _prior(prior: Any, space: Any) -> Any:
    """Read a prior that is shaped like the map, or is a Series by cell."""
    if prior.ndim == 2 and min(prior.shape) > 1:
        try:
            space = read_space(space)
        except ValueError:
            return prior  # Validation names the cause.
        return _unrolled("prior", prior, space) if isinstance(space, Grid | Hex) else prior
    return _by_index("prior", prior, "cell", 1) if hasattr(prior, "sort_index") else prior


def _kind_as_lists(
    fields: Mapping[str, Any], game: Mapping[str, Any], prefix: str
) -> dict[str, Any]:
    """Convert one kind of sensor's fields. An error's field gets the `prefix`."""
    plain = dict(fields)
    try:
        search_start = whole(plain.get("search_start", 1))
    except ValueError:
        search_start = 1  # Validation names the cause.
    labels = {
        "efficiency": ("cell", 1),
        "budget": ("time", search_start),
        "fade": ("age", 0),
        "footprint": ("distance", 0),
    }
    try:
        if _has_more_than_cells(plain.get("efficiency")):
            plain["efficiency"] = _from_table(plain["efficiency"], game)
        for name, (noun, first) in labels.items():
            if hasattr(plain.get(name), "sort_index"):
                plain[name] = _by_index(name, plain[name], noun, first)
    except ScenarioError as error:
        raise ScenarioError(f"{prefix}{error}") from None
    return plain


def _by_index(name: str, series: Any, noun: str, first: int) -> Any:
    """Order values by their labels, which count from `first`, or from 0 as pandas' own do."""
    if series.ndim == 2 and len(series) == 1:
        series = series.iloc[0]
    labels, count = series.index.tolist(), len(series)
    if set(labels) not in (set(range(first, first + count)), set(range(count))):
        raise ScenarioError(
            f"{name}: the index must give each {noun} once, counting from {first}, but it holds "
            f"{listed(map(quoted, labels))}. To take the values in their order, use .to_numpy()."
        )
    return series.sort_index().to_numpy()


def _has_more_than_cells(efficiency: Any) -> bool:
    if getattr(efficiency, "ndim", 0) == 1:
        return getattr(getattr(efficiency, "index", None), "name", None) == "time"
    return len([length for length in getattr(efficiency, "shape", ()) if length > 1]) > 1


def _from_table(table: Any, game: Mapping[str, Any]) -> Any:
    """Read an efficiency that is shaped like the map, or has a number for each time and cell."""
    try:
        space, horizon = read_space(game.get("space")), whole(game.get("horizon"), 1)
    except ValueError:
        return table  # Validation names the cause.
    if table.ndim == 1:  # A Series by time, which holds for all cells.
        return [[value] * space.size for value in _by_index("efficiency", table, "time", 1)]
    if table.ndim > 2:
        is_maps = table.shape == (horizon, *getattr(space, "shape", ()))
        return list(table.reshape(horizon, -1)) if is_maps else table
    if table.shape in {(horizon, space.size), (space.size, horizon)}:
        return _by_time(table, horizon, space.size)
    return _unrolled("efficiency", table, space) if isinstance(space, Grid | Hex) else table


def _by_time(table: Any, horizon: int, cells: int) -> list[Any]:
    """Return a row for each time. A square array has those as it is; a DataFrame must say."""
    if not hasattr(table, "columns"):
        return list(table if table.shape == (horizon, cells) else table.T)
    is_named = "time" in (table.index.name, table.columns.name)
    if horizon == cells and not is_named:
        raise ScenarioError(
            "efficiency: the table is square, so its rows may be cells or times. Name its index or "
            "its columns 'time', or give T lists of K numbers."
        )
    times_down = table.index.name == "time" if is_named else len(table) == horizon
    by_time = table if times_down else table.T
    _by_index("efficiency", by_time.T, "cell", 1)  # It refuses other labels.
    return list(_by_index("efficiency", by_time.sort_index(axis=1), "time", 1))


def _unrolled(name: str, table: Any, space: Grid | Hex) -> Any:
    if table.shape != space.shape:
        raise ScenarioError(
            f"{name}: is a table of {table.shape[0]} × {table.shape[1]}, but the map has "
            f"{space.rows} rows and {space.columns} columns"
        )
    if hasattr(table, "columns") and not all(map(_is_in_order, (table.index, table.columns))):
        raise ScenarioError(
            f"{name}: a DataFrame like the map needs ascending numbers as its index and its "
            "columns. To take the values as they lie, use .to_numpy()."
        )
    return np.ma.ravel(table) if np.ma.is_masked(table) else np.asarray(table).ravel()


def _is_in_order(labels: Any) -> bool:
    return all(str(label).isdecimal() for label in labels) and bool(
        labels.map(int).is_monotonic_increasing
    )


def _moves(table: Any) -> list[dict[str, Any]]:
    """Read a DataFrame by its columns' names, and an array as from, to and cost."""
    if hasattr(table, "columns"):
        return _records(table)
    if table.shape[1] != 3:
        raise ScenarioError(
            f"space.moves: an array needs the 3 columns from, to and cost, not {table.shape[1]}"
        )
    return [dict(zip(("from", "to", "cost"), row, strict=True)) for row in table.tolist()]


def _records(table: Any) -> list[dict[str, Any]]:
    """List a DataFrame's rows, without their empty entries."""
    return [
        {name: value for name, value in row.items() if not _is_missing(value)}
        for row in table.to_dict("records")
    ]


def _is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and np.isnan(value))
