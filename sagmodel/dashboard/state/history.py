"""Back and Forward: all that the dashboard does about them is here."""

from sagmodel.dashboard._streamlit.run_context import is_back_or_forward
from sagmodel.dashboard.state import address
from sagmodel.dashboard.state.binding import panel
from sagmodel.dashboard.state.visit import Visit


def follow_address(visit: Visit, page: str) -> None:
    """Take the state from the address, if the visitor has just arrived or gone Back or Forward.

    At any other time the address is one that the server wrote, and it may be out of date.
    """
    is_arriving = not visit.first_page
    if not (is_arriving or is_back_or_forward()):
        return
    # This request can displace that of an entry just before it, which the browser still shows.
    panel().doubt_all()
    visit.first_page = visit.first_page or page
    address.read(visit)
    if is_arriving:
        visit.past.clear()


def update_address(visit: Visit) -> None:
    """Put the state into the address. The browser adds to its history only if that differs.

    This is done in every run, since a message from the run before may have changed the address
    after the browser sent its request. After Back or Forward, an address that is right is left
    alone if no such message can be on its way: the visitor may have gone on, and would lose the
    entries ahead.
    """
    if not (visit.link_error or (is_back_or_forward() and address.is_settled(visit))):
        address.write(visit)


def needs_whole_run() -> bool:
    """Tell whether the address may hold a new state, which only a run of the whole page reads."""
    return is_back_or_forward()
