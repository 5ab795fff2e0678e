"""The test station, its clients, and fakes."""
