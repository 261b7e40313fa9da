"""The markup of Streamlit's page, which it does not promise to keep.

The dashboard's style sheets write ``:--sidebar`` for a part of it, as in CSS's draft of custom
selectors. The class ``st-key-NAME`` is public, and needs no entry here.
"""

import re

from sagmodel._util.assets import assets

TEST_IDS = {
    "alert": "stAlertContainer",
    "app": "stApp",
    "caption": "stCaptionContainer",
    "container-wrapper": "stLayoutWrapper",
    "element": "stElementContainer",
    "element-toolbar": "stElementToolbar",
    "expander-content": "stExpanderDetails",
    "header": "stHeader",
    "html": "stHtml",
    "label": "stWidgetLabel",
    "main": "stMain",
    "main-content": "stMainBlockContainer",
    "metric": "stMetric",
    "metric-value": "stMetricValue",
    "space": "stSpace",
    "open-sidebar": "stExpandSidebarButton",
    "progress": "stProgress",
    "row": "stHorizontalBlock",
    "sidebar": "stSidebar",
    "sidebar-content": "stSidebarContent",
    "sidebar-header": "stSidebarHeader",
    "slider-ends": "stSliderTickBar",
    "spinner": "stStatusWidget",
    "stack": "stVerticalBlock",
    "table": "stDataFrame",
    "text": "stText",
}

SELECTORS = {name: f'[data-testid="{test_id}"]' for name, test_id in TEST_IDS.items()} | {
    "folded-sidebar": '[data-testid="stSidebar"][data-collapsed="true"]',
    "primary-button": 'button[kind^="primary"]',
}

SCROLL_TO_TOP = f"document.querySelector('{SELECTORS['main']}').scrollTo(0, 0)"
"""A line of JavaScript."""

SCROLLERS_SCRIPT = assets("dashboard._streamlit", "scrollers.js")


def with_selectors(css: str) -> str:
    """Return a style sheet with Streamlit's selectors in place of their names."""
    return re.sub(r":--([a-z-]+)", lambda found: SELECTORS[found[1]], css)
