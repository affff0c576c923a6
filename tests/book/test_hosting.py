"""The book on a real web server, in a browser with other settings than ours."""

import runpy
import socket
import subprocess
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect
from small_book import ROOT
from test_live import PATIENT, cell_with

CONFIGURATION = """
daemon off; master_process off; pid {folder}/pid; events {{}}
http {{
    access_log off;
    client_body_temp_path {folder}; proxy_temp_path {folder}; fastcgi_temp_path {folder};
    uwsgi_temp_path {folder}; scgi_temp_path {folder};
    default_type application/octet-stream;
    types {{ text/html html; text/css css; application/javascript js; image/svg+xml svg; }}
    server {{ listen 127.0.0.1:{port}; root "{site}"; {rules} }}
}}
"""
POLICY = "script-src 'self' 'unsafe-inline'"


@pytest.fixture
def hosted(browser, built_book, nginx, tmp_path):
    """Open a page from an nginx that knows neither .mjs nor .wasm."""

    @contextmanager
    def visit(name, rules="", script=""):
        with socket.create_server(("127.0.0.1", 0)) as spare:
            port = spare.getsockname()[1]
        text = CONFIGURATION.format(folder=tmp_path, port=port, site=built_book, rules=rules)
        (tmp_path / "nginx.conf").write_text(text)
        server = subprocess.Popen([nginx, "-e", "stderr", "-c", tmp_path / "nginx.conf"])
        try:
            while not (tmp_path / "pid").exists() and server.poll() is None:
                time.sleep(0.05)
            with browser.new_page() as page:
                page.add_init_script(script)
                page.goto(f"http://127.0.0.1:{port}/{name}")
                yield page
        finally:
            server.terminate()
            server.wait()

    return visit


@pytest.mark.parametrize(
    ("rules", "status"),
    [
        ("", "Done"),
        (f"add_header Content-Security-Policy \"{POLICY} 'wasm-unsafe-eval'\";", "Done"),
        (f'add_header Content-Security-Policy "{POLICY}";', "WebAssembly is forbidden"),
        ("add_header Content-Security-Policy \"worker-src 'none'\";", "worker.js"),
        (r"location ~ \.wasm$ { return 404; }", "404 for pyodide.asm.wasm"),
        (r"location ~ \.wasm$ { return 200 'no'; }", "is damaged"),
        (r"location ~ stdlib { try_files /index.html =404; }", "a web page in place of"),
        (r"location ~ asm\.js$ { return 403; }", "pyodide.asm.js"),
    ],
)
def test_python_runs_or_the_page_says_why_not(hosted, rules, status):
    with hosted("crossover.html", rules) as page:
        cell = cell_with(page, "def crossover")
        cell.locator(".live-run").click()
        patience = PATIENT if status == "Done" else {"timeout": 30_000}
        expect(cell.get_by_role("status")).to_contain_text(status, **patience)


def test_scripts_of_the_wrong_type_are_named(hosted):
    rules = r"location ~ \.js$ { types {} default_type text/plain; }"
    with hosted("crossover.html", rules) as page:
        expect(page.locator(".live-notice")).to_contain_text("as text/plain", timeout=30_000)


def test_our_own_server_does_not_ask_the_system_for_types(monkeypatch):
    files = runpy.run_path(str(ROOT / "tasks.py"))["Files"]
    for name in ("guess_type", "guess_file_type"):
        monkeypatch.setattr(f"mimetypes.{name}", lambda *_: ("text/plain", None), raising=False)
    found = [files.guess_type(files, name) for name in ("page.js", "python.wasm", "other.xyz")]
    assert found == ["text/javascript", "application/wasm", "text/plain"]


def test_search_forgives_spelling_and_works_without_site_data(hosted):
    blocked = """for (const name of ["localStorage", "sessionStorage"])
        Object.defineProperty(window, name, {configurable: true, get() { throw Error("no"); }})"""
    wanted = {"ns-3": "The whole network", "neighbor": "The problem"}
    wanted |= {"multipoint relay": "Why relays?", "minimize": "The problem", "solve_network": "API"}
    wanted |= {"Optimized Link State Routing": "Bibliography", "experiment-2": "Experiment 2"}
    with hosted("index.html", script=blocked) as page:
        site, results = page.url.removesuffix("index.html"), page.locator("#search-results")
        for query, title in [*wanted.items(), ("crossover", "Crossover")]:
            page.goto(f"{site}search.html?q={query}")
            expect(results).to_contain_text("Search finished", timeout=60_000)
            first = results.locator("li a").first.get_attribute("href")
            assert ("api.html" in first) if title == "API" else title in results.inner_text(), query
        assert first.startswith("crossover.html")


def test_a_page_prints_dark_on_white_after_dark_was_chosen(hosted):
    shade = "parseInt(getComputedStyle(document.querySelector('article p')).color.slice(4))"
    with hosted("problem-sheet.html", script="localStorage.mode = 'dark'") as page:
        page.wait_for_function(f"{shade} > 150")
        page.emulate_media(media="print")
        page.wait_for_function(f"{shade} < 80")
        page.emulate_media(media="screen")
        page.wait_for_function(f"{shade} > 150")
