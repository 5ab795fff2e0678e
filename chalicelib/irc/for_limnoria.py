"""The station's weekly show: its playlists, and the host's announcements."""

from __future__ import annotations

import re
from typing import Any

from supybot import callbacks, conf, ircdb, ircmsgs, ircutils, registry, world

from .client import Client
from .commands import answer
from .relay import Relay

_SETTINGS = conf.registerPlugin("Weekly")
conf.registerGlobalValue(
    _SETTINGS, "url", registry.String("", "The station's address, ending in /weekly.")
)
conf.registerGlobalValue(
    _SETTINGS, "token", registry.String("", "The station's NTR_ADMIN_TOKEN.", private=True)
)
conf.registerGlobalValue(
    _SETTINGS,
    "channels",
    registry.SpaceSeparatedListOfStrings([], "Where to announce. Empty is every channel."),
)
conf.registerGlobalValue(
    _SETTINGS,
    "everyPlay",
    registry.Boolean(False, "Announce all that the station plays. Reload the plugin to apply it."),
)


class Weekly(callbacks.Plugin):
    """The station's weekly show: its playlists, and the host's announcements."""

    threaded = True

    def __init__(self, irc: Any) -> None:
        super().__init__(irc)
        self._relay = Relay(_client, "limnoria", _say, lambda: bool(_channels()), self.log)
        self._relay.start()

    def die(self) -> None:
        self._relay.stop()
        super().die()

    def invalidCommand(self, irc: Any, msg: Any, tokens: list[str]) -> None:  # noqa: N802
        if len(tokens) == 1 and re.fullmatch("[0-9]{1,9}", tokens[0]):
            _reply(irc, "song", tokens)

    def song(self, irc: Any, msg: Any, args: list[str]) -> None:
        """<position>

        A track of this week's show. The number alone works too.
        """
        _reply(irc, "song", args)

    def playlist(self, irc: Any, msg: Any, args: list[str]) -> None:
        """[<episode>]

        The tracks of this week's show, or of that episode.
        """
        _reply(irc, "playlist", args)

    def lastshow(self, irc: Any, msg: Any, args: list[str]) -> None:
        """[<position>]

        The tracks of last week's show, or one of them.
        """
        _reply(irc, "lastshow", args)

    def np(self, irc: Any, msg: Any, args: list[str]) -> None:
        """takes no arguments

        What the station is playing.
        """
        _reply(irc, "np", args)

    def status(self, irc: Any, msg: Any, args: list[str]) -> None:
        """takes no arguments

        Whether the station is keeping up with SoundCloud.
        """
        _reply(irc, "status", args)

    def refresh(self, irc: Any, msg: Any, args: list[str]) -> None:
        """takes no arguments

        Reads the host's likes now. For the bot's admins.
        """
        _reply(irc, "refresh", args, ircdb.checkCapability(msg.prefix, "admin"))


def _client() -> Client:
    return Client(_SETTINGS.url(), _SETTINGS.token(), _SETTINGS.everyPlay())


def _reply(irc: Any, command: str, words: list[str], is_admin: bool = False) -> None:
    for line in answer(_client(), command, " ".join(words), is_admin):
        irc.reply(line, prefixNick=False, noLengthCheck=True)


def _channels() -> list[tuple[Any, str]]:
    wanted = ircutils.IrcSet(_SETTINGS.channels())
    return [
        (irc, channel)
        for irc in list(world.ircs)
        for channel in list(irc.state.channels)
        if not wanted or channel in wanted
    ]


def _say(line: str) -> None:
    for irc, channel in _channels():
        irc.queueMsg(ircmsgs.privmsg(channel, line))


Class = Weekly
