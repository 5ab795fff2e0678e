"""Thin typed wrappers around AWS. Nothing else in the station talks to it."""
