"""Every file is offered by `download`, which waits for the visitor's last change."""

from tests.support.cases import ROOT


def test_only_the_downloads_module_draws_a_download_button():
    sources = [ROOT / "app.py", *ROOT.glob("pages/*.py"), *ROOT.glob("sagmodel/**/*.py")]
    callers = [
        path.relative_to(ROOT).as_posix()
        for path in sources
        if "download_button(" in path.read_text("utf-8")
    ]
    assert callers == ["sagmodel/dashboard/widgets/downloads.py"]
