"""The station's rules and records. Nothing here knows HTTP or any one API's shapes."""
