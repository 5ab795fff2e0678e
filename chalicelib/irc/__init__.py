"""Sopel and Limnoria plugins over one client.

`stationhouse bot-plugin` copies these files to a bot, so they import each other relatively, need
only websocket-client, and keep to Python 3.9.
"""
