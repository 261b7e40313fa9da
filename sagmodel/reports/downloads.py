"""The Share page's downloads, chosen by a file's ending, for the command line."""

from dataclasses import dataclass

from sagmodel.errors import ScenarioError, quoted
from sagmodel.io.scenarios import scenario_text
from sagmodel.reports import exports, maps
from sagmodel.reports.programs import program_file
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution
from sagmodel.solution.summary import TABLE_TITLES

ENDINGS = ("html", "xlsx", "tex", "csv", "png", "svg", "lp", "mps", "py", "json")
MAP_ENDINGS = ("geojson", "kml", "gpx")
"""These need a place. A GPX file holds a list of whole sensors, and not the solution."""

CHARTS = (*TABLE_TITLES, "energy", "prices", *exports._OVER_TIME)


@dataclass(frozen=True)
class Download:
    """A file format.

    Attributes
    ----------
    table
        What a CSV file or a picture shows.
    method, gap
        The settings for a script to repeat. `method` also names an LP or MPS file's program.
    """

    ending: str
    table: str
    method: str
    gap: float

    def __post_init__(self) -> None:
        if self.ending not in (*ENDINGS, *MAP_ENDINGS):
            known = ", ".join(f".{ending}" for ending in (*ENDINGS, *MAP_ENDINGS))
            raise ScenarioError(f"out: must end in one of {known}; not {quoted(self.ending)}")

    @property
    def needs_solution(self) -> bool:
        """Whether the file shows a result, and not only the game."""
        return self.ending not in {"json", "lp", "mps"}

    def of_game(self, scenario: Scenario) -> bytes:
        """Return the contents of a file that needs no solution."""
        if self.ending == "json":
            return scenario_text(scenario).encode()
        method = "markov-target" if self.method == "auto" else self.method
        return program_file(scenario, method, self.ending)

    def of_solution(self, solution: Solution) -> bytes:
        """Return the contents of a file that shows a result."""
        if self.ending == "csv":
            return exports.to_csv(exports.saved_tables(solution)[self.table])
        if self.ending == "xlsx":
            return exports.to_excel(solution)
        if self.ending == "tex":
            return exports.to_latex(solution)
        if self.ending == "py":
            return exports.to_python(solution, self.method, self.gap).encode()
        if self.ending in {"geojson", "kml"}:
            return (maps.to_kml if self.ending == "kml" else maps.to_geojson)(solution)
        from sagmodel.reports import html

        if self.ending == "html":
            return html.to_html(solution)
        if self.table in exports._OVER_TIME:
            return _chart_over_time(solution, self.table, self.ending)
        return html.chart_image(solution, html.CHARTS[self.table], self.ending)


def _chart_over_time(solution: Solution, table: str, ending: str) -> bytes:
    from sagmodel.charts._course import FOUND_TITLE, found_by_time, not_found_layer
    from sagmodel.charts.heatmaps import picture

    if table == "detected_by_time":
        return found_by_time(solution).to_image(ending, FOUND_TITLE)
    layer, reachable = not_found_layer(solution), solution.game.graph.reachable
    return picture(solution.scenario, reachable, layer).to_image(ending, layer.title)
