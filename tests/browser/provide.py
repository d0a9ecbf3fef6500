"""Find a browser for the tests. Run as a script, install one if there is none."""

import os
import shutil
import subprocess
import sys

BROWSERS = (
    "chromium-headless-shell",  # it opens a page in two thirds of the whole browser's time
    "chromium",
    "chromium-browser",
    "google-chrome",
    "microsoft-edge",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)


def installed_browser():
    return next(filter(None, map(shutil.which, BROWSERS)), None)


def install_browser():
    """Install Debian's Chromium if that needs no password, and otherwise Playwright's own."""
    if shutil.which("apt-get") and os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"], check=False)
        install = ["apt-get", "install", "-y", "-qq", "chromium-headless-shell"]
        subprocess.run(
            install, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"}, check=False
        )
    if not installed_browser():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)


if __name__ == "__main__" and not installed_browser():
    install_browser()
