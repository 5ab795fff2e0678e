"""Teal's API, under /podcasts."""
