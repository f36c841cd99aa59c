"""A bad network between a client and a server on this machine."""

import asyncio
import threading
from contextlib import contextmanager, suppress


class Relay:
    """Passes TCP on to `port`, `delay_s` late each way. It has a `url`, as a `Server` does."""

    def __init__(self, port, delay_s=0.0, record=None):
        """`record` is called with each piece that the server sends."""
        self._target, self.delay_s, self._record = port, delay_s, record
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._flowing = asyncio.Event()
        self._flowing.set()

    def __enter__(self):
        self._thread.start()
        self._server = self._run(asyncio.start_server(self._join, "127.0.0.1", 0))
        self.port = self._server.sockets[0].getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        return self

    def __exit__(self, *_):
        self._run(self._stop())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    @contextmanager
    def silent(self):
        """Holds all traffic and closes nothing, as when a phone loses its signal."""
        self._run(self._switch(self._flowing.clear))
        try:
            yield
        finally:
            self._run(self._switch(self._flowing.set))

    def _run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _switch(self, change):
        change()

    async def _stop(self):
        self._server.close()
        while others := asyncio.all_tasks() - {asyncio.current_task()}:
            for task in others:
                task.cancel()
            await asyncio.wait(others)
        await asyncio.sleep(0)  # In which the sockets close.

    async def _join(self, from_client, to_client):
        with suppress(OSError, asyncio.CancelledError):
            try:
                from_server, to_server = await asyncio.open_connection("127.0.0.1", self._target)
                try:
                    await asyncio.gather(
                        self._carry(from_client, to_server),
                        self._carry(from_server, to_client, self._record),
                    )
                finally:
                    to_server.close()
            finally:
                to_client.close()

    async def _carry(self, reader, writer, record=None):
        """Reading goes on while earlier bytes wait, so delays do not add up."""
        on_the_way = asyncio.Queue()

        async def take():
            with suppress(OSError):
                while data := await reader.read(2**16):
                    if record:
                        record(data)
                    on_the_way.put_nowait((self._loop.time() + self.delay_s, data))
            on_the_way.put_nowait((self._loop.time() + self.delay_s, b""))

        async def deliver():
            while True:
                due, data = await on_the_way.get()
                await asyncio.sleep(due - self._loop.time())
                await self._flowing.wait()
                if not data or writer.is_closing():
                    writer.close()
                    return
                writer.write(data)

        await asyncio.gather(take(), deliver())
