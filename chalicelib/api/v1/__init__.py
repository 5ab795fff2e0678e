"""The station's own API, under /api/v1: whatever the other five lack. Fields are camelCase."""
