"""A real browser, for the tests that need one."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
PATIENCE = 120_000  # milliseconds


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        candidates = [
            os.environ.get("NLP_WORKBOOK_BROWSER"),
            playwright.chromium.executable_path,
        ]
        candidates += map(shutil.which, ["chromium", "google-chrome", "chromium-browser"])
        found = [path for path in candidates if path and Path(path).exists()]
        if not found:
            give_up = pytest.fail if os.environ.get("NLP_WORKBOOK_NO_SKIPS") else pytest.skip
            give_up("No Chromium found. Install it, or set NLP_WORKBOOK_BROWSER to its path.")
        flags = [*QUIET, "--disable-quic", "--disable-gpu", "--no-first-run"]
        browser = playwright.chromium.launch(executable_path=found[0], args=flags)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1300, "height": 1000})
    page.set_default_timeout(PATIENCE)
    expect.set_options(timeout=PATIENCE)
    yield page
    page.close()
