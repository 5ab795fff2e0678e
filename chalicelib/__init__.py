"""Stationhouse: a community radio station with no server to keep."""

__version__ = "0.1.0"
