"""What a page says, without a browser."""

import re
from html import unescape


def words(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def main(response):
    return words(re.search(r"<main.*</main>", response.text, re.DOTALL)[0])


def link(response, name):
    return unescape(re.search(rf'href="([^"]*)"[^>]*>{re.escape(name)}<', response.text)[1])


def about(response, field):
    """What a form says beside one input."""
    return words(re.search(rf'id="field-{re.escape(field)}-about">(.*?)</div>', response.text, re.DOTALL)[1])
