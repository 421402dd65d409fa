"""Opens a page in Chromium."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

needs_browser = pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")


def browse(page, *options):
    return subprocess.run(
        ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         f"--user-data-dir={Path('profile').resolve()}",
         *(["--no-sandbox"] if os.geteuid() == 0 else []), *options, page.resolve().as_uri()],
        capture_output=True, text=True, check=True, timeout=120).stdout
