"""What schedules and queues run, where that takes more than one call to the station.

A job that sends a message in some API's shape lives in that API's door.
"""
