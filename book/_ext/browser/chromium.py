"""Find a browser of the Chromium family, for the PDF and the tests."""

import os
import shutil

_COMMANDS = ["chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge"]
_PLACES = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    r"%ProgramFiles%\Google\Chrome\Application\chrome.exe",
    r"%ProgramFiles(x86)%\Microsoft\Edge\Application\msedge.exe",
]


def find_chromium() -> str | None:
    """The browser that BAYESRESERVE_BROWSER names or, without that, the first one installed."""
    chosen = os.environ.get("BAYESRESERVE_BROWSER")
    candidates = [chosen] if chosen else [*_COMMANDS, *map(os.path.expandvars, _PLACES)]
    return next(filter(None, map(shutil.which, candidates)), None)
