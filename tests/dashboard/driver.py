"""Drive the dashboard's pages with Streamlit's AppTest."""

from streamlit.testing.v1 import AppTest

from sagmodel.dashboard.layout.folds import FOLDS
from sagmodel.dashboard.layout.frame import PAGES
from sagmodel.dashboard.state.binding import Panel
from sagmodel.dashboard.state.settings import Settings
from sagmodel.dashboard.state.visit import Visit
from sagmodel.io.links import encode
from sagmodel.io.view import View
from tests.support.cases import ROOT
from tests.support.processes import eventually


def rerun(app):
    """Run as a browser would, with every section of the sidebar open."""
    for name, control in app.session_state["panel"].controls.items():
        if name.removeprefix("section:") in FOLDS:
            app.session_state[control.key] = True
    assert not app.run().exception
    return app


def widget(app, name):
    """Find a control by its name; its key changes whenever the widget is replaced."""
    key = app.session_state["panel"].controls[name].key
    return next(element for element in app if getattr(element, "key", None) == key)


def enter(app, name, value):
    widget(app, name).set_value(value)
    return settle(app)


def settle(app):
    eventually(lambda: not rerun(app).session_state["watch"].tasks)
    return app


def start(page="Solve", scenario=None, **query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.switch_page(PAGES[page])
    app.session_state["visit"] = Visit(settings=Settings(open_sections=dict.fromkeys(FOLDS, True)))
    app.session_state["panel"] = Panel()
    app.query_params.update({"s": encode(scenario, View())} if scenario else {})
    app.query_params.update(query)
    return app


def visit(*arguments, **query):
    return settle(start(*arguments, **query))


def metrics(app):
    return {metric.label: metric.value for metric in app.metric}


def game(app):
    return app.session_state["visit"].scenario


def token(app):
    return app.session_state["address"].link.token


def click(app, label):
    next(button for button in app.button if button.label.startswith(label)).click()
    return settle(app)
