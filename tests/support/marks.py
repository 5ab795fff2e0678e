"""Run a test that takes `station` once for each way of running one."""

import pytest

on_both_stores = pytest.mark.parametrize(
    "station", [{"store": "moto"}, {"store": "local"}], ids=["moto", "local"], indirect=True
)
on_both_fronts = pytest.mark.parametrize(
    "station", [{}, {"like_aws": True}], ids=["plain", "like-aws"], indirect=True
)
