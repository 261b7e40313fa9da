"""Duality: why the answer is right."""

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.layout.frame import page
from sagmodel.dashboard.views.duality import bounds, experiment, programs, slackness
from sagmodel.dashboard.widgets.controls import folding_section
from sagmodel.dashboard.widgets.whole_sensors import guarantee_first

DETAILS = {
    "Neither side wastes anything (complementary slackness)": slackness.draw,
    "Other ways of solving give the same answer": programs.solve_each,
    "The paper's two linear programs, checked line by line": programs.write_out,
}

with page("Duality", solves=True) as visit:
    guarantee_first(visit)
    solution, _ = solving.solution_or_old()
    bounds.draw(solution)
    experiment.draw(solution)
    for title, draw in DETAILS.items():
        if solution.scenario._has_chance and draw is programs.write_out:
            title = "The two bounds as formulas, checked line by line"
        if section := folding_section(title):
            with section:
                draw(solution)
