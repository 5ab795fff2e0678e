"""The pages: one shell, a template and a script for each page, and static files."""
