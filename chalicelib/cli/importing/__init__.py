"""`stationhouse import`: sending a folder of music to a running station."""
