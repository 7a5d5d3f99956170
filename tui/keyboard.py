"""Hands keys to the app one at a time.

A slow line delivers them in bursts. Textual would route a whole burst by the focus of that moment, so that a
value typed after Enter would miss the dialog that Enter opens, and act as commands.
"""

import asyncio
import time
from collections import deque

from textual.app import App
from textual.events import Event, Key, Paste
from textual.widget import Widget

_QUIET_TURNS = 8  # A worker, a mount or a dismissal takes a few turns of the loop without any message.
_LONGEST_WAIT = 5


class Keyboard:
    def __init__(self, app: App[None]) -> None:
        self._app = app
        self._waiting: deque[Event] = deque()

    @property
    def is_idle(self) -> bool:
        return not self._waiting

    def holds_back(self, event: Event) -> bool:
        """Whether `event` is a key that must wait. It is then posted again in its turn."""
        if not isinstance(event, Key | Paste) or event.is_forwarded:
            return False
        if self._waiting and event is self._waiting[0]:
            return False
        self._waiting.append(event)
        if len(self._waiting) > 1:
            return True
        self._app.run_worker(self._hand_over(), group="keyboard")
        return False

    async def _hand_over(self) -> None:
        while self._waiting:
            await self._taken_effect()
            self._waiting.popleft()
            if self._waiting:
                self._app.post_message(self._waiting[0])

    async def _taken_effect(self) -> None:
        app, quiet, deadline = self._app, 0, time.monotonic() + _LONGEST_WAIT
        while quiet < _QUIET_TURNS and time.monotonic() < deadline:
            await asyncio.sleep(0)
            busy = app.message_queue_size or any(map(_has_messages, app.screen_stack))
            quiet = 0 if busy else quiet + 1


def _has_messages(widget: Widget) -> bool:
    return widget.message_queue_size > 0 or any(map(_has_messages, widget.children))
