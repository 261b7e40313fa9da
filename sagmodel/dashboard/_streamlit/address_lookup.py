"""Stop Streamlit from asking outside hosts for this machine's address.

It does so whenever it meets an unfamiliar origin, and no setting stops that but to accept every
origin. The dashboard promises to call on no other host, and the request holds up all visitors.
Upstream: https://github.com/streamlit/streamlit/issues/7721
"""

from functools import cache

from streamlit import net_util
from streamlit.web.server import server_util

from sagmodel.dashboard._streamlit.checks import expect_parameters, expect_uses, replace

LOOKUPS = ("get_external_ip", "get_internal_ip")


def install() -> None:
    """Make both lookups find nothing."""
    for name in LOOKUPS:
        expect_parameters(getattr(net_util, name))
    expect_uses(server_util.is_url_from_allowed_origins, "net_util", *LOOKUPS)
    for name in LOOKUPS:
        replace(net_util, name, cache(lambda: None))  # Like the original, it has `cache_clear`.
