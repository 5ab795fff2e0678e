"""The least that a Chalice and pynamodb app can be: one route, one read."""

import os

from chalice import Chalice
from pynamodb.attributes import UnicodeAttribute
from pynamodb.models import Model

app = Chalice("minimal")


class Room(Model):
    class Meta:
        table_name = f"stationhouse-{os.environ.get('STATIONHOUSE_STAGE', 'local')}-rooms"

    pk = UnicodeAttribute(hash_key=True)
    sk = UnicodeAttribute(range_key=True)
    name = UnicodeAttribute()


@app.route("/api/channels/{channel_id}")
def show(channel_id):
    return {"channelName": Room.get("rooms", channel_id).name}
