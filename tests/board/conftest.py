from tests.web.conftest import connect, page, reader, serve

__all__ = ["connect", "page", "reader", "serve"]
