"""The web app: server-rendered pages and a JSON API, both over the public Python API."""
