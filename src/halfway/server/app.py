"""The ASGI application: which endpoint answers a request, on which thread, and how errors become replies."""

import asyncio
import logging
from collections.abc import Callable
from functools import partial
from urllib.parse import parse_qsl

from starlette.middleware.cors import CORSMiddleware
from starlette.routing import Route, Router
from starlette.types import ASGIApp, Receive, Scope, Send

from halfway.errors import HalfwayError
from halfway.server.maps import Endpoint, ServedMap
from halfway.server.messages import Query, Reply, RequestError, json_reply, options_of, refusal
from halfway.server.origins import OriginPolicy
from halfway.server.osrm.api import osrm_job
from halfway.server.page.endpoints import ENDPOINTS, LARGE_ENDPOINTS
from halfway.server.queues import Effort, WorkQueue
from halfway.support.threads import core_count
from halfway.version import __version__

_Job = tuple[Effort, Callable[[], Reply]]
_log = logging.getLogger("halfway.server")


class Application:
    """Answers the shortest requests on the event loop, and gives large ones other threads than small ones."""

    def __init__(self, served: ServedMap, policy: OriginPolicy) -> None:
        self._served, self._policy = served, policy
        self._queues = {
            Effort.SMALL: WorkQueue("requests", max(4, core_count())),
            Effort.LARGE: WorkQueue("large requests", max(1, core_count() // 2)),
        }
        jobs = {
            path: partial(self._endpoint_job, endpoint, Effort.LARGE if endpoint in LARGE_ENDPOINTS else Effort.SMALL)
            for path, endpoint in ENDPOINTS.items()
        }
        jobs["/health"] = partial(self._endpoint_job, _health, Effort.INSTANT)
        osrm = _Responder(self._osrm_job, self._queues)
        routes = [Route(path, _Responder(job_of, self._queues)) for path, job_of in jobs.items()]
        # OSRM's services come first, to be found quickly, and last, to refuse any other path in OSRM's words.
        self._app: ASGIApp = Router([Route("/{service}/v1/{rest:path}", osrm), *routes], False, osrm)
        if policy.allowed:
            self._app = CORSMiddleware(self._app, policy.allowed, ["GET", "HEAD"], ["*"], allow_private_network=True)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            self._policy.check(dict(scope["headers"]))
        except RequestError as error:
            await _send(refusal(error), send)
        else:
            await self._app(scope, receive, send)

    def close(self) -> None:
        for queue in self._queues.values():
            queue.close()

    def _osrm_job(self, scope: Scope) -> _Job:
        return osrm_job(self._served, scope["raw_path"], scope["query_string"])

    def _endpoint_job(self, endpoint: Endpoint, effort: Effort, scope: Scope) -> _Job:
        options = options_of(parse_qsl(scope["query_string"].decode("utf-8", "replace"), keep_blank_values=True))
        return effort, partial(endpoint, self._served, Query(scope["path_params"], options))


class _Responder:
    """The ASGI application of one route. `job_of` must be quick, since it runs on the event loop."""

    def __init__(self, job_of: Callable[[Scope], _Job], queues: dict[Effort, WorkQueue]) -> None:
        self._job_of, self._queues = job_of, queues

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            reply = await self._reply(scope, receive)
        except RequestError as error:
            reply = refusal(error)
        except HalfwayError as error:
            reply = refusal(RequestError("InvalidValue", str(error)))
        except asyncio.CancelledError:
            reply = refusal(RequestError("Busy", "The server is stopping. Ask again once it is back.", 503))
        except MemoryError:
            reply = refusal(RequestError("Busy", "The server is short of memory. Ask for less at once.", 503))
        except Exception:
            fault = f"This is a fault in Halfway {__version__}. Please report it."
            _log.exception("%.200r failed. %s", scope["raw_path"], fault)
            reply = refusal(RequestError("InternalError", fault, 500))
        if reply is not None:
            await _send(reply, send)

    async def _reply(self, scope: Scope, receive: Receive) -> Reply | None:
        if scope["method"] not in ("GET", "HEAD"):
            error = RequestError("InvalidUrl", "Only GET is served. Put the coordinates and options in the URL.", 405)
            return refusal(error)._replace(headers={"allow": "GET, HEAD"})
        effort, work = self._job_of(scope)
        return work() if effort is Effort.INSTANT else await self._queues[effort].run(work, receive)


def _health(served: ServedMap, _query: Query) -> Reply:
    facts = {"name": served.name, "bounds": served.bounds, "modes": served.modes}
    return json_reply({"status": "ok", **facts, "version": __version__})


async def _send(reply: Reply, send: Send) -> None:
    headers = [
        (b"content-type", reply.media_type.encode()),
        (b"content-length", b"%d" % len(reply.body)),
        (b"x-content-type-options", b"nosniff"),
        *((name.encode(), value.encode()) for name, value in reply.headers.items()),
    ]
    await send({"type": "http.response.start", "status": reply.status, "headers": headers})
    await send({"type": "http.response.body", "body": reply.body})
