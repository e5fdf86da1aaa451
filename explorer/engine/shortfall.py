from explorer.engine.outcome import Shortfall  # noqa: F401
