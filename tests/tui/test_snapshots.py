"""Pictures of the stored sample, so they hold no freshly sampled number.

After a wanted change: pytest tests/tui/test_snapshots.py --snapshot-update
"""

import pytest

from support.app import LARGE, SMALL, User, app_for, in_event_loop, using

PAGES = {"setup": "1", "seeds": "2", "compare": "3", "audit": "4", "defend": "5", "runs": "6"}


def showing(page):
    async def turn(pilot):
        user = User(pilot)
        await user.settle()
        await user.press(PAGES[page])

    return turn


@pytest.mark.parametrize("page", PAGES)
def test_small_window(snap_compare, page):
    assert snap_compare(app_for("session.json"), terminal_size=SMALL, run_before=showing(page))


@pytest.mark.parametrize("page", ["setup", "seeds", "audit"])
def test_large_window(snap_compare, page):
    assert snap_compare(app_for("session.json"), terminal_size=LARGE, run_before=showing(page))


def test_ascii_in_16_colours(snap_compare):
    app = app_for("session.json", plain=True, few_colours=True)
    assert snap_compare(app, terminal_size=SMALL, run_before=showing("seeds"))


@in_event_loop
@pytest.mark.slow
async def test_every_page_is_ascii_on_request_and_survives_any_size():
    async with using("session.json", plain=True) as user:
        for size, keys in ((SMALL, "13456"), (LARGE, "2"), ((20, 6), "42"), (SMALL, "?")):
            await user.pilot.resize_terminal(*size)
            for key in keys:
                await user.press(key)
                assert user.screen.isascii()
                assert user.screen.strip()
