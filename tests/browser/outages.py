"""Take a page's connection away, and give it back."""

from contextlib import contextmanager, suppress

from google.protobuf.message import DecodeError
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from sagmodel.dashboard._streamlit.websocket import heartbeat

OUTAGES = {
    "cut": ["cut"],
    "stalled": ["stall"],
    "stranded": ["stall", "strand"],
}
"""What the relay does in each. After the last, the old websocket is silent for ever."""


def is_heartbeat(frame):
    """Tell whether a websocket's frame only tests the connection, or answers that."""
    with suppress(DecodeError):
        return frame == heartbeat() or ForwardMsg.FromString(frame).heartbeat_ack
    return False


def banner(page):
    return page.locator(".connection")


def offline(page):
    expect(banner(page)).to_contain_text("You are offline", timeout=60_000)


def back_online(page):
    page.wait_for_selector("html[data-connection=online]", state="attached", timeout=90_000)


@contextmanager
def outage(page, relay, kind):
    """Run a block once the page has said that it is offline, and wait until it is back."""
    for action in OUTAGES[kind]:
        getattr(relay, action)()
    offline(page)
    yield
    relay.restore()
    back_online(page)
