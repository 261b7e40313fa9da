"""Send Streamlit's scripts and styles compressed.

A first visit fetches over 4 MB of them, which on a phone or a classroom's network takes longer than
all else. Streamlit leaves them as they are, since it would compress them again for each request.
Here each file is compressed once.

`st.App(middleware=...)` is a public way to do this, but it needs a server script of its own, and so
would leave out `streamlit run app.py`, by which hosts start the dashboard.
"""

import gzip
import os
from functools import lru_cache
from pathlib import Path

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope
from streamlit.web.server.starlette import starlette_static_routes

from sagmodel.dashboard._streamlit.checks import expect_parameters, expect_uses, replace

MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}
LEVEL = 4
"""Higher levels save little more, and the first visitor would wait for them."""

_plain_response = StaticFiles.file_response


def install() -> None:
    """Make the server compress them for every browser that accepts that."""
    expect_parameters(
        StaticFiles.file_response, "self", "full_path", "stat_result", "scope", "status_code"
    )
    expect_uses(StaticFiles.get_response, "file_response")
    expect_uses(
        starlette_static_routes.create_streamlit_static_handler, "StaticFiles", "get_response"
    )
    replace(StaticFiles, "file_response", _response)


def _response(
    self: StaticFiles,
    full_path: str | os.PathLike[str],
    stat_result: os.stat_result,
    scope: Scope,
    status_code: int = 200,
) -> Response:
    path, request = Path(full_path), Headers(scope=scope)
    accepted = {coding.strip() for coding in request.get("accept-encoding", "").split(",")}
    if path.suffix not in MEDIA_TYPES or "gzip" not in accepted or "range" in request:
        return _plain_response(self, full_path, stat_result, scope, status_code)
    headers = {"content-encoding": "gzip", "vary": "Accept-Encoding"}
    return Response(_compressed(path), status_code, headers, MEDIA_TYPES[path.suffix])


@lru_cache(maxsize=512)
def _compressed(path: Path) -> bytes:
    return gzip.compress(path.read_bytes(), LEVEL)  # A file's name holds a hash of its content.
