"""Opens a local page in a headless Chromium."""

import html
import os
import re
import shutil
import subprocess
import tempfile

import numpy as np
import pytest
from PIL import Image

PROGRAM = next(filter(None, map(shutil.which, ("chromium", "google-chrome", "chrome"))), None)
needs_browser = pytest.mark.skipif(PROGRAM is None, reason="no Chromium or Chrome on the PATH")
FLAGS = (
    *("--headless", "--disable-gpu", "--enable-unsafe-swiftshader", "--hide-scrollbars"),
    *("--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--force-color-profile=srgb"),
    *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),  # or root cannot start it
)


def run(url, *flags):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        words = [PROGRAM, *FLAGS, f"--user-data-dir={profile}", *flags, url]
        done = subprocess.run(words, capture_output=True, encoding="utf-8", timeout=180)
    assert done.returncode == 0, done.stderr
    return done.stdout


def screenshot(url, size, file):
    """sRGB from 0 to 1, once the page has had a second of its own time."""
    run(
        url,
        "--window-size={},{}".format(*size),
        "--virtual-time-budget=1000",
        f"--screenshot={file}",
    )
    return np.asarray(Image.open(file).convert("RGB")) / 255


def text_of(document, tag):
    return html.unescape(re.search(f"<{tag}>(.*?)</{tag}>", document, re.DOTALL)[1])
