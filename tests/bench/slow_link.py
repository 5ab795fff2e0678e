"""A loopback proxy that delays each direction by 100 ± 50 ms, and keeps bytes in order."""

import asyncio
import random
import socket
import threading
import time
from contextlib import suppress


class SlowLink:
    def __init__(self, target_port, seed):
        self._target_port = target_port
        self._random = random.Random(seed)
        self._port = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._port.getsockname()[1]}"
        threading.Thread(target=asyncio.run, args=[self._serve()], daemon=True).start()

    async def _serve(self):
        await (await asyncio.start_server(self._join, sock=self._port)).serve_forever()

    async def _join(self, near_reader, near_writer):
        with suppress(OSError):
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._target_port)
            await asyncio.gather(
                self._carry(near_reader, far_writer), self._carry(far_reader, near_writer)
            )

    async def _carry(self, reader, writer):
        in_transit = asyncio.Queue()

        async def deliver():
            while True:
                due, data = await in_transit.get()
                await asyncio.sleep(due - time.monotonic())
                if not data:
                    return writer.close()
                writer.write(data)

        delivering, data = asyncio.create_task(deliver()), True
        while data:
            data = b""
            with suppress(OSError):
                data = await reader.read(2**20)
            in_transit.put_nowait((time.monotonic() + self._random.uniform(0.05, 0.15), data))
        await delivering
