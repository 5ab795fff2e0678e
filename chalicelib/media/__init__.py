"""Tags, loudness, encoding and images.

`facts`, `names` and `tag_values` run anywhere. The other modules need the media layer.
"""
