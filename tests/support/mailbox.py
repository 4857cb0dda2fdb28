"""A real SMTP server on loopback, which keeps what it is sent."""

from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from tests.support.processes import free_port, wait_for


class Mailbox:
    def __init__(self, **options):
        self.messages = []
        #: What to answer for an address in place of taking its mail.
        self.refusals = {}
        self.port = free_port()
        self._server = Controller(
            self, "127.0.0.1", self.port, server_hostname="localhost", ready_timeout=60, **options
        )

    def __enter__(self):
        self._server.start()
        return self

    def __exit__(self, *_):
        self._server.stop()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        message = message_from_bytes(envelope.content, policy=policy.default)
        self.messages += [(address, message) for address in envelope.rcpt_tos]
        return "250 OK"

    def to(self, address):
        return [message for recipient, message in self.messages if recipient == address]

    def wait(self, address, count=1):
        """The latest message, once the address has had so many."""
        wait_for(lambda: len(self.to(address)) >= count, f"mail {count} to {address}")
        return self.to(address)[-1]
