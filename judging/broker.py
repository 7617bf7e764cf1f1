"""Redis, or the embedded Valkey. It only ever carries hints: losing all that it holds loses nothing."""

import logging
from functools import cache

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

logger = logging.getLogger(__name__)

QUICK, HEAVY = QUEUES = ("quick", "heavy")
SCHEDULER = "scheduler"
_SILENCE_S = 8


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


def note_alive(part: str) -> None:
    """`part` is a worker's queue, or `SCHEDULER`."""
    try:
        client().set(_heartbeat_key(part), b"", ex=_SILENCE_S)
    except redis.RedisError as error:
        logger.info("The broker did not take a heartbeat: %s", error)


def are_alive(*parts: str) -> bool:
    try:
        return bool(client().exists(*map(_heartbeat_key, parts)) == len(parts))
    except redis.RedisError:
        return False


def workers_answer() -> bool:
    return are_alive(*QUEUES)


def _heartbeat_key(part: str) -> str:
    return f"{settings.REDIS_PREFIX}alive:{part}"
