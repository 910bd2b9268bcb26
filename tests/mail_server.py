"""A mail server on a free port of this machine, which refuses as a test tells it to."""

import email
import email.policy
import socketserver
import threading
from contextlib import contextmanager

from django.test import override_settings

from tests.certificates import server_context


class Conversation(socketserver.StreamRequestHandler):
    def handle(self):
        self.server.connections += 1
        self.answer("greeting", "220 ready")
        for line in self.rfile:
            command = line.decode().strip()
            if command.lower() == "data":
                self.answer("data", "354 go on")
                text = b"".join(iter(self.rfile.readline, b".\r\n"))
                if self.answer("mail", "250 taken"):
                    self.server.mails.append(email.message_from_bytes(text, policy=email.policy.default))
            else:
                self.answer(command.partition("<")[2].rstrip(">"), "250 fine")

    def answer(self, occasion, usual):
        refusal = self.server.refusals.get(occasion)
        if occasion != self.server.silent_at:
            self.wfile.write(f"{refusal or usual}\r\n".encode())
        return not refusal


@contextmanager
def mail_server(certificate=None):
    """The site sends to it. Its `refusals` map an address, "greeting" or "mail" to a reply.

    The one of these that `silent_at` names gets none.
    """
    with socketserver.TCPServer(("127.0.0.1", 0), Conversation) as server:
        server.mails, server.refusals, server.port = [], {}, server.server_address[1]
        server.connections, server.silent_at = 0, None
        if certificate:
            server.socket = server_context(certificate).wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            with override_settings(
                EMAIL_URL="smtp://localhost",
                EMAIL_BACKEND="django.core.mail.backends.smtp.EmailBackend",
                EMAIL_HOST="127.0.0.1",
                EMAIL_PORT=server.port,
            ):
                yield server
        finally:
            server.shutdown()
