"""The installer follows the user's settings. Real pip and uv fetch tiny wheels from loopback."""

import base64
import os
import shutil
import ssl
import subprocess
import sys
import threading
import venv
import zipfile
from contextlib import ExitStack
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

import pip
import pytest
from uv import find_uv_bin

import run
from sagmodel._util import index_settings, installer
from tests.support.cases import ROOT
from tests.support.samples import slow

pytestmark = slow

UV = Path(find_uv_bin())
PASSWORD = "open-sesame"


def write_wheel(folder, name, version, program=None):
    folder.mkdir(parents=True, exist_ok=True)
    stem = f"{name}-{version}"
    with zipfile.ZipFile(folder / f"{stem}-py3-none-any.whl", "w") as wheel:
        files = {
            "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n",
            "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
            "RECORD": "",
        }
        for file, text in files.items():
            wheel.writestr(f"{stem}.dist-info/{file}", text)
        wheel.writestr(f"{name}.py", "")
        if program:
            wheel.write(program, f"{stem}.data/scripts/{program.name}")


class Index(SimpleHTTPRequestHandler):
    """A folder as an index. It is the proxy too, so a request for PyPI is noted, and ends here."""

    def do_CONNECT(self):
        self.server.outside.append(self.path)
        self.send_error(403)

    def send_head(self):
        login = "Basic " + base64.b64encode(f"me:{PASSWORD}".encode()).decode()
        self.path = urlsplit(self.path).path
        if self.path.startswith("/locked") and self.headers["Authorization"] != login:
            return self.send_error(401)
        return super().send_head()

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    """Some indexes, and folders that hold nothing but pip and nothing but uv."""
    folder = tmp_path_factory.mktemp("shelf")
    for index, version in [("old", 1), ("new", 1), ("new", 2), ("locked", 3), ("with-uv", 4)]:
        write_wheel(folder / index / "tiny", "tiny", version)
    write_wheel(folder / "with-uv" / "uv", *installer.UV.split("=="), program=UV)
    shutil.copytree(Path(pip.__file__).parent, folder / "library" / "pip")
    (folder / "programs").mkdir()
    shutil.copy(UV, folder / "programs")
    yield folder
    shutil.rmtree(folder)


class User:
    """Somebody with an empty environment, uv on the PATH, and no settings so far."""

    def __init__(self, folder, shelf, stack):
        self.folder, self.shelf, self.stack, self.outside = folder, shelf, stack, []
        self.url = f"http://127.0.0.1:{self.serve()}"
        self.printed = ""

    def serve(self, tls=None):
        server = ThreadingHTTPServer(("127.0.0.1", 0), lambda *a: Index(*a, directory=self.shelf))
        server.outside = self.outside
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        self.stack.callback(self.stack.enter_context(server).shutdown)
        return server.server_port

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return str(self.folder / name)

    def install(self, **settings):
        """Return who installed which version of the package, or None if that failed."""
        environment = self.folder / "environment"
        venv.create(environment, clear=True, symlinks=sys.platform != "win32")
        variables = {
            "SYSTEMROOT": os.environ.get("SYSTEMROOT", ""),
            "HOME": str(self.folder),
            "PATH": str(self.shelf / "programs"),
            "PYTHONPATH": os.pathsep.join([str(ROOT), str(self.shelf / "library")]),
            "PIP_CONFIG_FILE": os.devnull,
            "PIP_RETRIES": "0",
            "PIP_NO_INPUT": "1",
            "PIP_DISABLE_PIP_VERSION_CHECK": "1",
            "UV_CACHE_DIR": str(environment / "cache"),
            "HTTPS_PROXY": self.url,
            "NO_PROXY": "127.0.0.1",
        }
        done = subprocess.run(
            [run.python_in(environment), "-m", installer.__name__, self.write("pins.txt", "tiny")],
            env=variables | settings,
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self.printed = done.stdout
        print(self.printed)
        if done.returncode:
            return None
        (record,) = environment.glob("[Ll]ib/**/tiny-*.dist-info")
        return (record / "INSTALLER").read_text().strip(), int(record.stem.removeprefix("tiny-"))


@pytest.fixture
def user(tmp_path, shelf):
    with ExitStack() as stack:
        yield (user := User(tmp_path, shelf, stack))
    assert user.outside == []


def test_without_settings_both_ask_pypi(user):
    assert user.install() is None
    assert set(user.outside) == {"pypi.org:443"}
    user.outside.clear()


def test_pips_file_counts_in_pips_order_even_if_pip_is_quiet(user):
    text = f"[global]\nquiet = 2\nindex-url = {user.url}/new\n[install]\nindex-url = {user.url}/old"
    unset = "\nextra-index-url =\nfind-links ="
    file = user.write("pip.conf", text.replace("quiet = 2", f"quiet = 2{unset}"))
    assert user.install(PIP_CONFIG_FILE=file) == ("uv", 1)
    assert "+ tiny==1" in user.printed
    assert user.install(PIP_CONFIG_FILE=file, PIP_INDEX_URL=f"{user.url}/new") == ("uv", 2)


def test_the_best_version_of_all_indexes_wins_unless_uv_is_told_otherwise(user):
    both = {"PIP_INDEX_URL": f"{user.url}/new", "PIP_EXTRA_INDEX_URL": f"{user.url}/old"}
    assert user.install(**both) == ("uv", 2)
    assert user.install(**both, UV_INDEX_STRATEGY="first-index") == ("uv", 1)


def test_a_folder_of_wheels_with_no_index_and_a_constraint(user, shelf):
    settings = {
        "PIP_NO_INDEX": "yes",
        "PIP_INDEX_URL": f"{user.url}/with-uv",
        "PIP_FIND_LINKS": " ".join((shelf / name / "tiny").as_uri() for name in ("new", "locked")),
        "PIP_CONSTRAINT": Path(user.write("limits.txt", "tiny<3")).name,
    }
    assert user.install(**settings) == ("uv", 2)


def test_pips_proxy(user):
    # Only the proxy knows this path: the address without it is a server with nothing to give.
    empty = User(user.folder, user.folder, user.stack)
    assert user.install(PIP_INDEX_URL=f"{empty.url}/new", PIP_PROXY=user.url) == ("uv", 2)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_pips_certificates_and_trusted_host(user):
    key, certificate = user.folder / "key.pem", user.folder / "certificate.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=index"
    extensions = "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE"
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *extensions.split(), *files], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    index = {"PIP_INDEX_URL": f"https://127.0.0.1:{user.serve(tls)}/new"}
    assert user.install(**index) is None
    assert user.install(**index, PIP_TRUSTED_HOST="127.0.0.1") == ("uv", 2)
    tls.verify_mode = ssl.CERT_REQUIRED
    tls.load_verify_locations(certificate)
    own = user.write("client.pem", key.read_text() + certificate.read_text())
    assert user.install(**index, PIP_CERT=str(certificate), PIP_CLIENT_CERT=own) == ("uv", 2)


@pytest.mark.parametrize(("password", "outcome"), [(PASSWORD, ("uv", 3)), ("wrong-word", None)])
def test_a_password_is_used_and_never_printed(user, password, outcome):
    address = user.url.replace("//", f"//me:{password}@")
    assert user.install(PIP_INDEX_URL=f"{address}/locked") == outcome
    assert password not in user.printed


@pytest.mark.parametrize("forbidden", ["", "1"])
def test_bytecode_is_compiled_ahead_only_if_imports_may_not_keep_it(user, forbidden):
    settings = {"PIP_INDEX_URL": f"{user.url}/new", "PYTHONDONTWRITEBYTECODE": forbidden}
    assert user.install(**settings) == ("uv", 2)
    assert any(user.folder.rglob("tiny.*.pyc")) == bool(forbidden)


def test_pip_does_the_work_if_a_setting_cannot_be_carried_over(user):
    assert user.install(PIP_INDEX_URL=f"{user.url}/new", PIP_NO_DEPS="1") == ("pip", 2)
    assert "Using pip, since uv cannot be given pip's setting of no-deps." in user.printed


def test_uv_is_fetched_from_the_users_index_if_that_has_it(user):
    assert user.install(PATH="", UV_DEFAULT_INDEX=f"{user.url}/with-uv") == ("uv", 4)
    assert user.install(PATH="", PIP_INDEX_URL=f"{user.url}/new") == ("pip", 2)
    assert "Using pip, since uv could not be had." in user.printed


def test_uvs_own_index_wins_for_uv_and_serves_pip_if_uv_fails(user):
    user.write("uv.toml", f'[[index]]\nurl = "{user.url}/old"\ndefault = true')
    assert user.install(PIP_INDEX_URL=f"{user.url}/new") == ("uv", 1)
    assert user.install(UV_LINK_MODE="nonsense") == ("pip", 1)
    assert "Using pip, since uv failed." in user.printed


def test_uvs_files_are_found_as_uv_finds_them(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("UV_")]:
        monkeypatch.delenv(name)
    for name in ("XDG_CONFIG_HOME", "APPDATA"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in ("uv", "checkout"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "checkout")
    (tmp_path / "uv" / "uv.toml").write_text('index-url = "http://user"\nfind-links = ["wheels"]')
    assert index_settings.read_uv_indexes().default == "http://user"
    (tmp_path / "pyproject.toml").write_text('[tool.uv.pip]\nindex-url = "http://project"')
    found = index_settings.read_uv_indexes()
    assert found.default == "http://project"
    assert found.find_links[0] == (tmp_path / "uv" / "wheels").as_uri()
    monkeypatch.setenv("UV_NO_CONFIG", "1")
    assert index_settings.read_uv_indexes() == index_settings.UvIndexes()


def test_a_silent_command_is_reported_on_and_a_password_is_hidden(monkeypatch, capfd):
    monkeypatch.setattr(installer, "QUIET_SECONDS", 0.02)
    script = "import time; time.sleep(0.5); print('no http://me:secret@host/x'); exit(1)"
    assert not installer.run_with_progress([sys.executable, "-c", script], {})
    printed = capfd.readouterr().out
    assert printed.startswith("Still working, after ")
    assert "no http://****@host/x" in printed


def test_the_tests_pin_the_same_uv_so_that_it_never_replaces_itself():
    assert installer.UV in (ROOT / "tests" / "requirements.txt").read_text().split()
