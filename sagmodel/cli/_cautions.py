"""Warn about a map that flatters the searcher, and enlarge it on request.

The geographic code is loaded only for a game with a place, so that other commands start quickly.
"""

from sagmodel.cli.outcomes import remark
from sagmodel.scenario import Scenario


def warn_about_edge(scenario: Scenario) -> None:
    """Say so if the map's edge holds the target in."""
    if scenario.place:
        from sagmodel.geo._edges import edge_warning

        if warning := edge_warning(scenario):
            remark(f"{warning} Add --enlarge-map to use a map that is large enough.")


def warn_about_map(scenario: Scenario) -> None:
    """Say each way in which a place's map flatters the result."""
    warn_about_edge(scenario)
    if scenario.place:
        from sagmodel.geo.channels import channel_warning

        if warning := channel_warning(scenario):
            remark(warning)


def with_enlarged_map(scenario: Scenario) -> Scenario:
    """Return the game on a map whose edge no longer holds the target in, and say what changed."""
    from sagmodel.geo._edges import enlarged

    larger, remarks = enlarged(scenario)
    for said in remarks:
        remark(said)
    return larger
