"""Portfolio uploads."""

import environ

_env = environ.Env()

# A file up to this size is read while its sender waits, and so needs no worker.
UPLOAD_INLINE_BYTES = _env.int("UPLOAD_INLINE_BYTES", default=128 * 1024)
UPLOAD_KEEP_HOURS = _env.int("UPLOAD_KEEP_HOURS", default=24)
