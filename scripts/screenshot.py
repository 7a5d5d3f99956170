"""Runs the app on the network 'town', and saves its screen as docs/images/app.png. With --report, saves
the top of the case study's page as docs/images/report.png instead.

Needs rsvg-convert and the font DejaVu Sans Mono, or chromium. Usage: python scripts/screenshot.py [--report]
"""

import asyncio
import html
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from ltrc.tui.launch import make_app
from ltrc.tui.shell import Display

IMAGES = Path(__file__).resolve().parents[1] / "docs/images"
AUDIT = "audit polblogs --reverse --favourite leaning --alpha 0.25 --by leaning --runs 1000 --json"
BROWSER = (
    *("--headless", "--no-sandbox", "--disable-gpu", "--hide-scrollbars", "--window-size=960,910"),
    *("--disable-background-networking", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"),
)
SETUP = {"culture": "blocs", "target": "B", "budget": 20, "objective": "margin"}
KEYS = ("r", "b", *["up"] * 6)
WINDOW = (160, 46)
TEXT = re.compile(
    r'<text class="([^"]+)" x="([\d.]+)" y="([\d.]+)" textLength="([\d.]+)"[^>]*>([^<]*)</text>'
)


async def screen() -> str:
    app = make_app("town", SETUP, Display(), threads=None)
    async with app.run_test(size=WINDOW) as pilot:
        for key in KEYS:
            await pilot.press(key)
            while app.jobs or not app.keyboard.is_idle:
                await pilot.pause(0.1)
        await pilot.pause(0.5)
        return app.export_screenshot()


def in_cells(run: re.Match[str]) -> str:
    """One element per character, since rsvg-convert ignores textLength and Braille has a font of its own."""
    style, left, y, length, text = *run.groups()[:4], html.unescape(run[5])
    return "".join(
        f'<text class="{style}" x="{float(left) + place * float(length) / len(text):.1f}" y="{y}">'
        f"{html.escape(char)}</text>"
        for place, char in enumerate(text)
        if not char.isspace()
    )


def save_report(out: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        ltrc, result, page = (
            [sys.executable, "-m", "ltrc"],
            Path(folder, "blogs.json"),
            f"{folder}/blogs.html",
        )
        result.write_bytes(subprocess.check_output([*ltrc, *AUDIT.split()]))
        subprocess.run([*ltrc, "report", result, "--out", page], check=True)
        own = [f"--user-data-dir={folder}/browser", f"--screenshot={out}", f"file://{page}"]
        subprocess.run(["chromium", *BROWSER, *own], check=True)


def save_app(out: Path) -> None:
    os.environ.pop("NO_COLOR", None)
    with tempfile.TemporaryDirectory() as state:
        os.environ["XDG_STATE_HOME"] = state
        picture = TEXT.sub(in_cells, asyncio.run(screen()))
    picture = re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL).replace(
        "Fira Code", "DejaVu Sans Mono"
    )
    picture = picture.replace("font-size: 20px", "font-size: 21px")
    subprocess.run(["rsvg-convert", "--output", out], input=picture.encode(), check=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["--report"]:
        save_report(IMAGES / "report.png")
    else:
        save_app(IMAGES / "app.png")
