"""The station's weekly show: its playlists, and the host's announcements."""

from __future__ import annotations

import logging
import re
from typing import Any

from sopel import plugin
from sopel.config import types

from .client import Client
from .commands import answer
from .relay import Relay


class WeeklySection(types.StaticSection):
    url = types.ValidatedAttribute("url", default="")
    token = types.SecretAttribute("token", default="")
    channels = types.ListAttribute("channels")
    every_play = types.BooleanAttribute("every_play", default=False)


def setup(bot: Any) -> None:
    bot.settings.define_section("weekly", WeeklySection)

    def channels() -> list[str]:
        wanted = {name.lower() for name in bot.settings.weekly.channels}
        joined = list(bot.channels) if bot.connection_registered else []
        return [channel for channel in joined if not wanted or str(channel).lower() in wanted]

    def say(line: str) -> None:
        for channel in channels():
            bot.say(line, channel)

    log = logging.getLogger("sopel.externals.weekly")
    relay = Relay(lambda: _client(bot), "sopel", say, lambda: bool(channels()), log)
    bot.memory["weekly_relay"] = relay
    relay.start()


def shutdown(bot: Any) -> None:
    if relay := bot.memory.pop("weekly_relay", None):
        relay.stop()


def _client(bot: Any) -> Client:
    settings = bot.settings.weekly
    return Client(settings.url, settings.token, settings.every_play)


def _reply(bot: Any, trigger: Any, command: str, argument: str | None) -> None:
    for line in answer(_client(bot), command, argument or "", trigger.admin):
        bot.say(line)


def _bare_number(settings: Any) -> list[re.Pattern[str]]:
    return [re.compile(rf"(?:{settings.core.prefix})(?P<position>[0-9]{{1,9}})\s*$")]


@plugin.rule_lazy(_bare_number)
def numbered_song(bot: Any, trigger: Any) -> None:
    _reply(bot, trigger, "song", trigger.group("position"))


@plugin.command("song")
def song(bot: Any, trigger: Any) -> None:
    """song <position>: a track of this week's show. The number alone works too."""
    _reply(bot, trigger, "song", trigger.group(2))


@plugin.command("playlist")
def playlist(bot: Any, trigger: Any) -> None:
    """playlist [episode]: the tracks of this week's show, or of that episode."""
    _reply(bot, trigger, "playlist", trigger.group(2))


@plugin.command("lastshow")
def lastshow(bot: Any, trigger: Any) -> None:
    """lastshow [position]: the tracks of last week's show, or one of them."""
    _reply(bot, trigger, "lastshow", trigger.group(2))


@plugin.command("np")
def now_playing(bot: Any, trigger: Any) -> None:
    """np: what the station is playing."""
    _reply(bot, trigger, "np", "")


@plugin.command("status")
def status(bot: Any, trigger: Any) -> None:
    """status: whether the station is keeping up with SoundCloud."""
    _reply(bot, trigger, "status", "")


@plugin.command("refresh")
def refresh(bot: Any, trigger: Any) -> None:
    """refresh: read the host's likes now. For the bot's admins."""
    _reply(bot, trigger, "refresh", "")
