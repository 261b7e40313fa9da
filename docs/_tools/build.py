"""Build the manual as a site that needs no network. Any warning, such as a broken link, fails."""

import argparse
import os
import shutil
import sys
import webbrowser
from pathlib import Path

from sphinx.cmd.build import build_main

DOCS = Path(__file__).resolve().parents[1]
OUTPUT = DOCS.parent / "build" / "manual"


def renew() -> None:
    """Make the generated pages and the pictures again, from the product."""
    from docs._tools import diagrams, generated, screenshots

    for name, text in (generated.pages() | diagrams.pictures()).items():
        (DOCS / name).write_text(text, "utf-8", newline="\n")
    screenshots.take_all(DOCS / "pictures")


def main() -> int:
    """Build the site, and open it if a person asked for it."""
    parser = argparse.ArgumentParser("python3 run.py docs", description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "--renew",
        action="store_true",
        help="first make the pictures and the generated pages again; this needs Chromium or Chrome",
    )
    if parser.parse_args().renew:
        renew()
    print("Building the manual, and running its notebook. This takes about a minute.", flush=True)
    os.environ["PYTHONPATH"] = str(DOCS.parent)  # The notebook runs in a folder of its own.
    shutil.rmtree(OUTPUT, ignore_errors=True)
    options = ["--fail-on-warning", "--quiet", "--doctree-dir", str(OUTPUT / "cache")]
    status = build_main([*options, str(DOCS), str(OUTPUT / "site")])
    if status == 0:
        first_page = (OUTPUT / "site" / "index.html").as_uri()
        print(f"The manual is at {first_page}")
        if sys.stdout.isatty():
            webbrowser.open(first_page)
    return status


if __name__ == "__main__":
    sys.exit(main())
