"""Tags, loudness, encoding and images.

`facts`, `names`, `tag_values` and `xing` run anywhere. The other modules need the media layer.
"""
