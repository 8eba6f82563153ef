"""A Jupyter Server extension: an explorer that its kernel no longer holds opens as its still.

A saved explorer has both a widget view and a still. JupyterLab prefers the view, and shows "model
not found" once the widget is gone. So such views are left out of the notebook as it is sent to the
browser. The contents manager is not touched, and neither are the file, its hash and its signature.
"""

import asyncio
import base64
import io
import re
from collections.abc import Iterator
from contextlib import closing, suppress
from copy import deepcopy
from typing import Any

from jupyter_core.utils import ensure_async
from jupyter_server.serverapp import ServerApp
from jupyter_server.services.contents.handlers import ContentsHandler
from jupyter_server.utils import url_path_join
from PIL import Image
from tornado.web import Application

import mhwidgets

Json = dict[str, Any]
VIEW = "application/vnd.jupyter.widget-view+json"
_STATE = "application/vnd.jupyter.widget-state+json"
_STILL_WIDTH = 900  # as in views/still/layout.py
_PATIENCE = 3.0  # seconds for a kernel to answer


def explorer_outputs(notebook: Json) -> Iterator[Json]:
    """The data of our outputs that have a still, and a view that needs a kernel."""
    saved = notebook.get("metadata", {}).get("widgets", {}).get(_STATE, {}).get("state", {})
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if VIEW in data and _is_ours(data) and data[VIEW]["model_id"] not in saved:
                yield data


def _is_ours(data: Json) -> bool:
    call = re.match(r"(\w+)\((\w+=|\))", "".join(data.get("text/plain", "")))
    if not call or "image/png" not in data:
        return False
    if call[1] in mhwidgets.__all__:
        return True
    # A user's subclass may have any name. Its still has our width, and names no software.
    with suppress(ValueError, OSError):
        still = Image.open(io.BytesIO(base64.b64decode("".join(data["image/png"]))))
        return still.width == _STILL_WIDTH and set(still.info) == {"dpi"}
    return False


async def _live_widgets(server: ServerApp, path: str) -> set[str]:
    """The widgets in this notebook's kernel, which may be a newer one than made the outputs."""
    sessions: list[Json] = await ensure_async(server.session_manager.list_sessions())
    kernels = [one["kernel"] for one in sessions if one["path"].strip("/") == path.strip("/")]
    if not kernels or kernels[0]["execution_state"] in ("starting", "restarting", "dead"):
        return set()
    kernel: Any = server.kernel_manager.get_kernel(kernels[0]["id"])
    replies: asyncio.Queue[list[bytes]] = asyncio.Queue()
    # On the control channel, ipykernel answers even while a cell runs.
    with closing(kernel.connect_control()) as channel:
        channel.on_recv(replies.put_nowait)
        kernel.session.send(channel, "comm_info_request", {"target_name": "jupyter.widget"})
        _, reply = kernel.session.feed_identities(await asyncio.wait_for(replies.get(), _PATIENCE))
    return set(kernel.session.deserialize(reply)["content"]["comms"])


class _WithStills:
    """The server's contents manager, of whatever class, as the browser sees it."""

    def __init__(self, manager: Any, server: ServerApp) -> None:
        self._manager, self._server = manager, server

    def __getattr__(self, name: str) -> object:
        return getattr(self._manager, name)

    async def get(self, path: str, **options: object) -> Json:
        model: Json = await ensure_async(self._manager.get(path=path, **options))
        if model["type"] != "notebook" or not model["content"]:
            return model
        try:
            if not any(explorer_outputs(model["content"])):
                return model
            live = await _live_widgets(self._server, path)
            notebook = deepcopy(model["content"])  # a manager may hand out the one that it keeps
            for data in explorer_outputs(notebook):
                if data[VIEW]["model_id"] not in live:
                    del data[VIEW]
        except Exception as problem:  # a malformed file or a silent kernel: it must still open
            self._server.log.warning("mhwidgets: sending %s as it is: %r", path, problem)
            return model
        return model | {"content": notebook}


class _NotebookHandler(ContentsHandler):
    @property
    def contents_manager(self) -> Any:
        return _WithStills(super().contents_manager, self.settings["serverapp"])


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: ServerApp) -> None:
    route = url_path_join(server.base_url, r"/api/contents(?P<path>/.*\.ipynb)")
    application: Application = server.web_app
    application.add_handlers(".*$", [(route, _NotebookHandler)])
