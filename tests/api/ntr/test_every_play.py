"""Bots that opt in to every play of the air log, beside those that do not."""

from tests.support.on_air import log_play
from tests.support.soundcloud import TOKEN


def subscribe(station, **options):
    """What was replayed to a new bot, its socket, and the id to resume from."""
    bot, replayed = station.client().socket("/weekly/ws/announce"), []
    bot.send(type="subscribe", token=TOKEN, resume=True, **options)
    while (message := bot.receive())["type"] != "subscribed":
        replayed.append(message)
    return lines(replayed), bot, message["last_id"]


def lines(messages):
    return [m["message"].partition(" - ")[0] for m in messages if m["type"] == "announce"]


def test_only_a_bot_that_asked_gets_every_play_and_it_gets_each_once(station, host):
    (_, plain, last_id), (_, eager, _) = subscribe(station), subscribe(station, plays=True)
    host.like(1)
    log_play(station, "From the studio")
    station.settle()
    host.announce(1)
    station.settle()
    weekly = ["Now Playing: Song #1: Track 1 by Moth Choir"]
    both = ["Now Playing: From the studio by Moth Choir", *weekly]
    assert (lines(plain.drain()), lines(eager.drain())) == (weekly, both)
    assert subscribe(station, last_id=last_id)[0] == weekly
    assert subscribe(station, last_id=last_id, plays=True)[0] == both
