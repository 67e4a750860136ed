"""Two clients for a `Visitor` that cost less than Django's, and the second of which reaches a real server."""

import http.client
import json
import time
from types import SimpleNamespace
from urllib.parse import urlencode, urljoin

from django.test import RequestFactory
from django.test.client import ClientHandler

FORM = "application/x-www-form-urlencoded"


class _Following:
    def get(self, path, follow=True, headers=None):
        return self._follow("GET", path, "", headers or {})

    def post(self, path, body, content_type=FORM, follow=True, headers=None):
        body = body if isinstance(body, str) else urlencode(body)
        return self._follow("POST", path, body, {"Content-Type": content_type} | (headers or {}))

    def _follow(self, method, path, body, headers):
        response = self.send(method, path, body, headers)
        while response.status_code == 302:
            response = self.send("GET", path := urljoin(path, response.headers["Location"]), "", {})
        return response


class Direct(_Following):
    """Through all the middleware, in this process."""

    handler, factory = ClientHandler(), RequestFactory()

    def send(self, method, path, body, headers):
        return self.handler(self.factory.generic(method, path, body, FORM, headers=headers).environ)


class Http(_Following):
    """For `patience` seconds it sends again after a failure, as a respondent is told to."""

    def __init__(self, port, patience=0, headers=None):
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        self.patience, self.headers, self.failures = patience, headers or {}, 0

    def send(self, method, path, body, headers):
        deadline = time.monotonic() + self.patience
        while True:
            try:
                self.connection.request(method, path, body.encode(), self.headers | headers)
                reply = self.connection.getresponse()
                response = SimpleNamespace(status_code=reply.status, headers=reply.headers, content=reply.read())
                if reply.status < 500 or time.monotonic() > deadline:
                    return response
            except (OSError, http.client.HTTPException):
                self.connection.close()
                if time.monotonic() > deadline:
                    raise
            self.failures += 1
            time.sleep(0.3)

    def json(self, path, body=None):
        response = self.get(path) if body is None else self.post(path, json.dumps(body), "application/json")
        assert response.status_code < 300, response.content
        return json.loads(response.content)
