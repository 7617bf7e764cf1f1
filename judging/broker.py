"""Redis, or the embedded Valkey. It only ever carries hints: losing all that it holds loses nothing."""

import logging
from functools import cache

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

logger = logging.getLogger(__name__)

QUICK, HEAVY = QUEUES = ("quick", "heavy")
_WORKER_SILENCE_S = 6


@cache
def client() -> redis.Redis:
    # One retry replaces a connection that a restarted broker has dropped.
    return redis.Redis.from_url(
        settings.REDIS_URL, socket_connect_timeout=1, socket_timeout=1, retry=Retry(NoBackoff(), 1)
    )


def boards_channel() -> str:
    return f"{settings.REDIS_PREFIX}boards"


def answers() -> bool:
    try:
        return bool(client().ping())
    except redis.RedisError:
        return False


def announce_boards() -> None:
    """Tells every web process to look at the boards again. They also look by themselves, only later."""
    try:
        client().publish(boards_channel(), b"")
    except redis.RedisError as error:
        logger.info("The broker did not take a board's update: %s", error)


def note_worker_alive(queue: str) -> None:
    try:
        client().set(_worker_key(queue), b"", ex=_WORKER_SILENCE_S)
    except redis.RedisError as error:
        logger.info("The broker did not take a worker's heartbeat: %s", error)


def workers_answer() -> bool:
    try:
        return bool(client().exists(*(_worker_key(queue) for queue in QUEUES)) == len(QUEUES))
    except redis.RedisError:
        return False


def _worker_key(queue: str) -> str:
    return f"{settings.REDIS_PREFIX}worker:{queue}"
