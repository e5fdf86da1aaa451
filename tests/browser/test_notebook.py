import json
import sys

from nbconvert import HTMLExporter
from playwright.sync_api import expect

from explorer import load, search
from explorer.scene.palette import THEMES
from tests.browser.harness import near, running

CELLS = [
    'import explorer\nfirst = explorer.Explorer("islands")\nfirst',
    'second = explorer.Explorer("waves", stride=2)\nsecond',
    'print("best", first.run.best.x, second.run.best.k)',
    'second.problem = "rounding"',
]
COUNT_FRAMES = """
    const request = window.requestAnimationFrame;
    window.frameRequests = 0;
    window.requestAnimationFrame = (callback) => (window.frameRequests++, request(callback));
"""
KERNEL_IS_IDLE = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}


def jupyter_lab(folder):
    cells = [
        {
            "cell_type": "code",
            "id": f"c{n}",
            "metadata": {},
            "outputs": [],
            "execution_count": None,
            "source": text,
        }
        for n, text in enumerate(CELLS)
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    notebook = {"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 5}
    (folder / "two.ipynb").write_text(json.dumps(notebook))
    for name, values in SETTINGS.items():
        path = folder / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port={port}",
        "--IdentityProvider.token=test",
    ]
    options += [
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
        "--LabApp.expose_app_in_browser=True",
    ]
    places = {"JUPYTERLAB_SETTINGS_DIR": "settings", "JUPYTERLAB_WORKSPACES_DIR": "spaces"}
    places |= {"JUPYTER_CONFIG_DIR": "config", "JUPYTER_DATA_DIR": "data", "IPYTHONDIR": "ipython"}
    environment = {name: str(folder / place) for name, place in places.items()}
    return running(sys.executable, "-m", "jupyterlab", *options, cwd=folder, **environment)


def test_two_explorers_work_side_by_side_in_jupyterlab(window, tmp_path):
    with jupyter_lab(tmp_path) as server:
        visitor = window(width=1400, height=1900)
        page, cells = visitor.page, visitor.page.locator(".jp-Notebook .jp-CodeCell")
        page.add_init_script(COUNT_FRAMES)
        page.goto(f"{server.url}doc/tree/two.ipynb?token=test")
        page.wait_for_function(KERNEL_IS_IDLE)

        def run_cell(index):
            cells.nth(index).locator(".cm-content").click()
            page.keyboard.press("Control+Enter")
            visitor.scope = cells.nth(index)

        run_cell(0)
        visitor.expect_run(search(load("islands")))  # paused on the last frame
        expect(visitor.button("Play")).to_be_visible()
        run_cell(1)
        visitor.expect_run(waves := search(load("waves"), stride=2))

        visitor.scope = cells.nth(0)
        before = visitor.pixels()
        visitor.field("Integer programming").check()
        visitor.expect_run(search(load("islands").replace(integer=True)))
        assert (visitor.pixels() != before).any()
        visitor.click("Restart")
        visitor.press("n")
        assert len(visitor.rows()) == 1
        visitor.scope = cells.nth(1)
        visitor.expect_run(waves)

        run_cell(2)
        expect(visitor.find(".jp-OutputArea")).to_contain_text(f"best (2.0, 2.0) {waves.best.k}")
        run_cell(3)
        visitor.scope = cells.nth(1)
        visitor.expect_run(search(load("rounding"), stride=2))

        def frames_asked_for():
            page.evaluate("window.frameRequests = 0")
            page.wait_for_timeout(1000)
            return page.evaluate("window.frameRequests")

        visitor.click("Restart")
        visitor.set_speed("0.1")
        visitor.click("Play")
        playing = frames_asked_for()
        run_cell(1)
        visitor.expect_run(waves)
        page.wait_for_timeout(1000)
        assert frames_asked_for() < playing / 4

        page.get_by_role("tab", name="Race").first.click()
        expect(cells.nth(0).locator(".race")).to_contain_text("DIRECT")
        visitor.scope = cells.nth(0)
        with visitor.more():
            visitor.click("Dark theme")
        visitor.click("Rate")
        expect(visitor.find(".race")).to_contain_text("three more digits")
        page.goto("about:blank")


def test_a_notebook_plays_without_its_kernel_and_has_a_picture_without_scripts(window, tmp_path):
    with jupyter_lab(tmp_path) as server:
        visitor = window(width=1400, height=1900)
        page, cells = visitor.page, visitor.page.locator(".jp-Notebook .jp-CodeCell")
        page.goto(f"{server.url}doc/tree/two.ipynb?token=test")
        page.wait_for_function(KERNEL_IS_IDLE)
        visitor.scope = cells.nth(1)
        for index in range(2):
            cells.nth(index).locator(".cm-content").click()
            page.keyboard.press("Control+Enter")
        visitor.expect_run(waves := search(load("waves"), stride=2))
        expect(visitor.find(".wolfe-still")).to_be_hidden()
        page.evaluate("jupyterapp.shell.currentWidget.context.save()")
        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        for _ in ("as the kernel left it", "reopened, with a kernel that never ran it"):
            visitor.expect_run(waves)
            visitor.field("Integer programming").click()
            expect(visitor.find(".notice[role=alert]")).to_contain_text("Changes need Python")
            expect(visitor.field("Integer programming")).not_to_be_checked()
            visitor.click("Restart")
            visitor.click("Next accepted", 2)
            assert 0 < len(visitor.rows()) < len(waves.records)
            page.reload()
        page.goto("about:blank")

    html, _ = HTMLExporter().from_filename(str(tmp_path / "two.ipynb"))
    (path := tmp_path / "two.html").write_text(html, "utf-8")
    viewer = window(java_script_enabled=False)
    viewer.page.goto(path.as_uri())
    assert near(viewer.pixels(".wolfe-still >> nth=1"), THEMES["light"]["accepted"]).sum() > 200
