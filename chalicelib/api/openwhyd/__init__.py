"""Openwhyd's API, under `/social`."""

PREFIX = "/social"
