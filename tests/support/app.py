"""Drives the app as a user would, through its command line and its keys."""

import asyncio
import functools
import time
from contextlib import asynccontextmanager

from ltrc.cli.flags import given_values
from ltrc.cli.main import build_parser
from ltrc.tui.launch import make_app
from ltrc.tui.shell import Display

SMALL, LARGE = (80, 24), (160, 48)
VILLAGE = (
    "village.csv",
    "--rankings",
    "ballots.csv",
    "--target",
    "Birch",
    "--runs",
    "300",
    "--epsilon",
    "0.1",
)
_PATIENCE = 60


def in_event_loop(test):
    @functools.wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    return run


def places(value, path=()):
    """The ways into a JSON value, through the first item of each list."""
    items = (
        value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
    )
    for key, item in items:
        yield (*path, key)
        yield from places(item, (*path, key))


def app_for(*words, **display):
    args = build_parser(["tui"]).parse_args(["tui", *words])
    return make_app(args.source, given_values(args), Display(**display), threads=1)


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    @property
    def screen(self):
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    @property
    def words(self):
        """The screen with each run of spaces and line ends as one space."""
        return " ".join(self.screen.split())

    @property
    def is_idle(self):
        return self.app.keyboard.is_idle and not self.app.jobs

    async def until(self, condition):
        deadline = time.monotonic() + _PATIENCE
        while not condition():
            assert time.monotonic() < deadline, self.screen
            await asyncio.sleep(0.02)

    async def sees(self, text):
        await self.until(lambda: text in self.words)

    async def settle(self):
        await self._painted()
        while not self.is_idle:
            await self.until(lambda: self.is_idle)
            await self._painted()

    async def _painted(self):
        await self.pilot.pause(0.01)
        painted = asyncio.Event()
        self.app.call_after_refresh(painted.set)
        await self.until(lambda: painted.is_set() or self.app.return_code is not None)

    async def press(self, *keys):
        """Each key, once the work that the one before has started is done."""
        for key in keys:
            await self.pilot.press(key)
            await self.settle()

    async def answer(self, text):
        self.app.screen.query_one("Input").value = text
        await self.press("enter")

    async def fill(self, name, text):
        await self.press("1")
        self.app.form.go_to(name)
        await self.press("enter")
        await self.answer(text)


@asynccontextmanager
async def using(*words, size=SMALL, **display):
    async with app_for(*words, **display).run_test(size=size) as pilot:
        user = User(pilot)
        await user.settle()
        yield user
