"""What must be said beside a result, because the map makes the search look better than it is."""

from sagmodel.geo._edges import edge_warning
from sagmodel.geo.channels import channel_warning
from sagmodel.scenario import Scenario


def map_cautions(scenario: Scenario) -> list[str]:
    """Return a warning for each way in which a place's map flatters the searcher."""
    return [warning for warning in (channel_warning(scenario), edge_warning(scenario)) if warning]
