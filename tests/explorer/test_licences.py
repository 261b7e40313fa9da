"""A file that holds other people's code holds their licences too."""

import html
import re
from collections import defaultdict
from pathlib import Path

import pytest
import vl_convert

from sagmodel import preset
from sagmodel._util.assets import assets
from sagmodel.charts import _player
from sagmodel.explorer._definition import Explorer
from sagmodel.explorer.page import explorer_html
from sagmodel.reports import notebook
from sagmodel.reports.html import chart_image, to_html
from tests.support.cases import solved


@pytest.fixture(scope="module")
def licences():
    """Return the licence texts in an explorer, by the package that each one covers."""
    plan = Explorer.checked(preset("paper-4.1-tc2"), {"durability": [0]})
    page = explorer_html(plan, {point: plan.call(point)() for point in plan.sweep.points}).decode()
    shown = html.unescape(re.search(r'id="licences">.*?<pre>([^<]*)</pre>', page, re.DOTALL)[1])
    assert shown == assets("explorer", "licences.txt")
    _, *parts = re.split(r"^={40}$", shown, flags=re.MULTILINE)
    return {
        name.strip(): " ".join(text.split())
        for names, text in zip(parts[::2], parts[1::2], strict=True)
        for name in names.split(",")
    }


def bundled_packages():
    """Follow the imports in vl-convert's own copies of the scripts, which name exact versions."""
    library, imports = Path(vl_convert.vl_convert.__file__).read_bytes(), defaultdict(set)
    for script in re.finditer(rb"Original file: /npm/([\w.-]+@[\d.]+)", library):
        code = library[script.end() : library.index(b"sourceMappingURL", script.end())]
        imports[script[1].decode()] |= set(
            map(bytes.decode, re.findall(rb'"/npm/([\w.-]+@[\d.]+)', code))
        )
    newest = f"vega-lite@{vl_convert.get_vegalite_versions()[-1]}."
    found = {name for name in imports if name.startswith((newest, "vega-embed@"))}
    while further := set().union(*(imports[name] for name in found)) - found:
        found |= further
    return {name.replace("@", " ") for name in found}


def test_the_explorer_has_the_licence_of_every_package_in_its_script(licences):
    packages = bundled_packages()
    assert f"vega {vl_convert.get_vega_version()}" in packages
    assert packages == {name for name in licences if "(" not in name}


def test_each_licence_is_whole(licences):
    vega = licences[f"vega {vl_convert.get_vega_version()}"]
    assert "University of Washington Interactive Data Lab" in vega
    assert "Redistributions in binary form must reproduce the above copyright notice" in vega
    assert vega.endswith("EVEN IF ADVISED OF THE POSSIBILITY OF SUCH DAMAGE.")
    assert [name for name, text in licences.items() if "AS IS" not in text] == []


def test_the_report_a_picture_and_a_notebooks_display_hold_none_of_vegas_code():
    solution = solved("paper-4.1-tc2")
    picture = chart_image(solution, "The target's energy", "svg").decode()
    for file in (picture, notebook.to_html(solution)):
        assert "svg" in file
        assert "<script" not in file
    _, script = to_html(solution).decode().split("<script>")
    assert script.startswith(_player.SCRIPT) and "vega" not in script.lower()
