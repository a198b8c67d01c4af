"""A newcomer's first minutes: `tslearn lab`, the start page, and a slider in a real chapter."""

import json
import os
import re
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request

import pytest

from tslearn.publish.lab import START


def wait_until_listening(port):
    """Jupyter prints its address just before it opens the port."""
    for _ in range(300):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.2)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """What the command prints, for a user whose own Jupyter settings turn the token off."""
    home = tmp_path_factory.mktemp("a home")
    (home / "jupyter_server_config.json").write_text(json.dumps({"IdentityProvider": {"token": ""}}))
    settings = home / "lab" / "user-settings" / "@jupyterlab" / "notebook-extension"
    settings.mkdir(parents=True)
    # Lab draws only the cells in view; this lets the test reach one further down the page.
    (settings / "tracker.jupyterlab-settings").write_text(json.dumps({"windowingMode": "none"}))
    folders = ["IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"]
    command = [sys.executable, "-m", "tslearn.cli", "lab", "--no-browser", "--port", "0"]
    environment = os.environ | dict.fromkeys(folders, str(home))
    with subprocess.Popen(
        command, cwd=home, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as server:
        try:
            found = (
                re.search(r"(http://127\.0\.0\.1:[1-9]\d*)/lab\S*token=(\w+)", line) for line in server.stdout
            )
            url, token = next(filter(None, found)).groups()
            wait_until_listening(int(url.rpartition(":")[2]))
            yield url, token
        finally:
            server.terminate()
            server.communicate(timeout=60)


def test_the_server_refuses_a_request_without_the_token(address):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(f"{address[0]}/api/contents")
    with direct.open(f"{address[0]}/api/contents?token={address[1]}") as reply:
        assert {START, "11-hac.ipynb", "problem-sets"} <= {
            entry["name"] for entry in json.load(reply)["content"]
        }


def run_all_and_drag(page):
    page.wait_for_selector(".jp-Toolbar-kernelName:visible:has-text('Python 3')")
    page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
    page.wait_for_selector("#jupyterlab-splash", state="detached")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()
    page.wait_for_selector(".jp-Notebook:visible .tsx", state="attached")
    figure = page.locator(".jp-Notebook:visible .tsx[data-ready]").first
    before = figure.get_attribute("data-setting")
    marks = figure.locator(".tsx-marks").evaluate_all("marks => marks.map(mark => mark.innerHTML)")
    page.locator(".jp-Notebook:visible .noUi-handle").first.press("ArrowRight")
    page.wait_for_function(
        "([figure, was]) => figure.dataset.setting !== was", arg=[figure.element_handle(), before]
    )
    assert figure.locator(".tsx-marks").evaluate_all("marks => marks.map(mark => mark.innerHTML)") != marks


def test_the_start_page_and_a_chapter_have_working_sliders(address, new_page):
    page = new_page(viewport={"width": 1400, "height": 1000})
    page.set_default_timeout(120_000)
    page.goto(f"{address[0]}/?token={address[1]}")
    run_all_and_drag(page)
    assert page.get_by_text("Jupyter news").count() == 0
    page.get_by_role("link", name="Long-run variance and HAC").click()
    page.wait_for_selector("h1:has-text('Long-run variance')")
    page.wait_for_selector("mjx-container:visible")
    run_all_and_drag(page)
    assert page.locator("mjx-merror, [data-mime-type='application/vnd.jupyter.stderr']").count() == 0
