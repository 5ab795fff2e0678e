"""A real IRC server on loopback, real Sopel and Limnoria on it, and a person to talk to them."""

import os
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import ExitStack, suppress
from pathlib import Path

from click.testing import CliRunner

from chalicelib import cli
from tests.support import tools
from tests.support.clients import eventually

CHANNEL = "#radio"
BOTS = ("sopel", "limnoria")
_SOPEL = Path(sys.prefix) / "sopel"
_NOBODY = 65534
_STARTING_SECONDS = 120

_NGIRCD = """
[Global]
Name = irc.example.org
Info = Tests
Listen = 127.0.0.1
Ports = {port}
MotdPhrase = Tests
[Limits]
MaxConnectionsIP = 0
MaxPenaltyTime = 0
[Options]
DNS = no
Ident = no
PAM = no
"""
_SOPEL_CONFIG = """
[core]
nick = sopel
host = 127.0.0.1
port = {port}
use_ssl = false
owner = boss
prefix = !
homedir = {home}
channels = "{channel}"
enable = weekly
flood_burst_lines = 100
[weekly]
url = {url}
token = {token}
every_play = true
"""
_LIMNORIA_CONFIG = """
supybot.nick: limnoria
supybot.networks: test
supybot.networks.test.servers: 127.0.0.1:{port}
supybot.networks.test.ssl: False
supybot.networks.test.channels: {channel}
supybot.reply.whenAddressedBy.chars: !
supybot.protocols.irc.throttleTime: 0
supybot.abuse.flood.command: False
supybot.drivers.poll: 0.05
supybot.directories.plugins: {home}/plugins
supybot.plugins.Weekly: True
supybot.plugins.Weekly.url: {url}
supybot.plugins.Weekly.token: {token}
supybot.plugins.Weekly.everyPlay: True
"""
_LIMNORIA_USERS = "user 1\n  name boss\n  capability admin\n  hostmask boss!*@127.0.0.1\n\n"


class Network(ExitStack):
    """Each plugin is installed as the docs say, with `stationhouse bot-plugin`."""

    def __init__(self):
        super().__init__()
        self._ngircd = tools.require_program("ngircd")
        if not (_SOPEL / "bin/sopel").exists():
            tools.unavailable("Sopel, which `make test` installs")
        # Not pytest's folder, which only its own user may enter.
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.folder.chmod(0o755)

    def start_server(self):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        config = self.folder / "ngircd.conf"
        config.write_text(_NGIRCD.format(port=self.port))
        self._run("ngircd", [self._ngircd, "--nodaemon", "--config", config])
        eventually(self._is_listening)

    def start_bots(self, url, token):
        for bot, template in zip(BOTS, (_SOPEL_CONFIG, _LIMNORIA_CONFIG), strict=True):
            home = self.folder / bot
            installed = CliRunner().invoke(cli.main, ["bot-plugin", bot, str(home / "plugins")])
            assert installed.exit_code == 0, installed.output
            values = {"port": self.port, "home": home, "url": url, "token": token}
            (home / "bot.cfg").write_text(template.format(channel=CHANNEL, **values))
        self._start_sopel(self.folder / "sopel")
        home = self.folder / "limnoria"
        (home / "conf").mkdir()
        (home / "conf/users.conf").write_text(_LIMNORIA_USERS)
        limnoria = [sys.executable, Path(sys.prefix) / "bin/limnoria", "--allow-root", "bot.cfg"]
        self._run("limnoria", limnoria, cwd=home)

    def person(self, nick):
        person = Person(self.port, nick)
        self.callback(person.leave)
        return person

    def _start_sopel(self, home):
        arguments = ["start", "--config-dir", home, "--config", "bot.cfg"]
        if os.getuid() != 0:
            self._run("sopel", [_SOPEL / "bin/sopel", *arguments], cwd=home)
            return
        # Sopel will not run as root, and root's own Python may be closed to other users.
        os.chown(home, _NOBODY, _NOBODY)
        [packages] = _SOPEL.glob("lib/*/site-packages")
        command = ["/usr/bin/python3", _SOPEL / "bin/sopel", *arguments]
        environment = {"PYTHONPATH": str(packages), "HOME": str(home)}
        self._run("sopel", command, cwd=home, env=environment, user=_NOBODY, group=_NOBODY)

    def _run(self, name, command, **options):
        log = self.folder / f"{name}.log"
        self.callback(lambda: print(f"--- {name}\n{log.read_text()[-3000:]}"))
        with log.open("w") as output:
            process = subprocess.Popen(command, stdout=output, stderr=output, **options)
        self.callback(process.wait)
        self.callback(process.kill)

    def _is_listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Person:
    def __init__(self, port, nick):
        self._socket = socket.create_connection(("127.0.0.1", port))
        self.lines = []
        threading.Thread(target=self._read, daemon=True).start()
        self._send(f"NICK {nick}\r\nUSER {nick} 0 * :{nick}")
        eventually(lambda: any(b" 001 " in line for line in self.lines))
        self._send(f"JOIN {CHANNEL}")
        eventually(lambda: any(b" 366 " in line for line in self.lines))

    def wait_for_bots(self):
        def joined(bot):
            return any(line.startswith(f":{bot}!".encode()) for line in self.lines)

        eventually(lambda: all(map(joined, BOTS)), _STARTING_SECONDS)

    def heard_from(self, nick):
        said = [line.decode().rstrip("\r\n").split(" ", 3) for line in list(self.lines)]
        return [w[3][1:] for w in said if w[0].startswith(f":{nick}!") and w[1] == "PRIVMSG"]

    def answers(self, action, lines=1):
        """What both bots say after `action`: a line for the channel, or something to call."""
        before = {bot: len(self.heard_from(bot)) for bot in BOTS}
        action() if callable(action) else self.say(action)
        eventually(lambda: all(len(self.heard_from(b)) >= before[b] + lines for b in BOTS), 40)
        sopel, limnoria = (self.heard_from(bot)[before[bot] :] for bot in BOTS)
        assert sopel == limnoria
        return sopel

    def say(self, text):
        self._send(f"PRIVMSG {CHANNEL} :{text}")

    def leave(self):
        self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def _send(self, line):
        self._socket.sendall(f"{line}\r\n".encode())

    def _read(self):
        with suppress(OSError), self._socket.makefile("rb") as incoming:
            for line in incoming:
                self.lines.append(line)
                if line.startswith(b"PING"):
                    self._send("PONG" + line[4:].decode().rstrip())
