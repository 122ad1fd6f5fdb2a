from support.decoders import ask  # noqa: F401
from support.postgres import postgres_server, postgres_url  # noqa: F401
