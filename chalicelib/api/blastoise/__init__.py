"""Blastoise's API, under /api: listening rooms (its "channels") and the library."""
