from tests.support.soundcloud import host, soundcloud

__all__ = ["host", "soundcloud"]
