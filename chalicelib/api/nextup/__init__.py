"""NextUp's API, under /studio/api: the library, crates, the air log and traffic, for staff."""
