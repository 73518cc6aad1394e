"""What no page may do: log an error, break the content security policy, or call another host."""

from urllib.parse import urlsplit


class Watch:
    def __init__(self):
        self.faults = []
        self._allowed = []

    def allow(self, text):
        """For an error that the test brings about on purpose."""
        self._allowed.append(text)

    def follow(self, context, site):
        host = urlsplit(site.url).hostname

        def called(url):
            if urlsplit(url).hostname not in (host, None):
                self._note(f"Called another host: {url}")

        def logged(message):
            # Chromium logs each breach of the content security policy as an error.
            if message.type == "error":
                self._note(f"{message.text} ({message.location['url']})")

        context.on("console", logged)
        context.on("weberror", lambda thrown: self._note(f"Uncaught: {thrown.error}"))
        context.on("request", lambda request: called(request.url))
        context.on("page", lambda page: page.on("websocket", lambda socket: called(socket.url)))

    def _note(self, fault):
        if not any(text in fault for text in self._allowed):
            self.faults.append(fault)
