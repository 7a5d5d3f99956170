"""Runs the app on the network 'town', and saves its screen as docs/images/app.png.

Needs rsvg-convert and the font DejaVu Sans Mono. Usage: python scripts/screenshot.py [FILE.png]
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


def main() -> None:
    out = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "docs/images/app.png"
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
    main()
