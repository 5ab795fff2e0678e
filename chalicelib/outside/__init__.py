"""Other people's services. A URL that a user supplied is fetched only through `fetcher`."""
