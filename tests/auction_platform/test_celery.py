from contextlib import nullcontext

import pytest
from kombu.transport.redis import QoS

from auction_platform.celery import app


@pytest.mark.parametrize("hands_back", [False, True], ids=["ours", "kombu's default"])
def test_a_worker_can_drop_its_connection_with_a_message_in_hand(monkeypatch, hands_back):
    """When the second case fails, kombu is mended, and the line in celery.py can go."""
    if hands_back:
        monkeypatch.setattr(QoS, "restore_at_shutdown", True)
    connection = app.connection_for_read()
    queue = connection.SimpleQueue("in-hand")
    queue.put("message")
    assert queue.get(timeout=60).payload == "message"
    # As the worker's first try at closing leaves it, if Redis goes in the middle of a poll.
    connection.default_channel._disconnect_pools()
    connection.transport.client = None
    with pytest.raises(AttributeError, match="hostname") if hands_back else nullcontext():
        connection.close()
