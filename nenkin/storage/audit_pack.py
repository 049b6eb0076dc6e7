"""Reading an audit pack: a zip of an audit file, its documents and its reports. Nothing in it is unpacked to disk."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from ledger.core.findings import Problem, Refused
from ledger.core.text import Text, verbatim
from nenkin.files.source import MAX_FILE_BYTES, MEGABYTE, Source, refusal, too_large

# Every command imports this module, and few need the library.
if TYPE_CHECKING:
    import zipfile

SUMS, AUDIT_FILE, EVIDENCE = "SHA256SUMS", "ledger.audit.jsonl", "evidence/"
ZIP_MAGIC = b"PK\x03\x04"

MAX_FILES = 10_000
MAX_UNPACKED_BYTES = 16_384 * MEGABYTE
_MAX_SUMS_BYTES = 8 * MEGABYTE
_LINE = re.compile(r"([0-9a-f]{64}) [ *](.+)")
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f\x7f<>:"/\\|?*]|[. ]+$')


def portable_name(seq: int, file_name: str) -> str:
    """A document's name that Windows accepts, that has no folder, and that is within 255 bytes."""
    safe = _NOT_IN_A_NAME.sub("_", unicodedata.normalize("NFC", file_name))
    return f"{seq:04}-{safe if len(safe) <= 60 else f'{safe[:48]}~{safe[-11:]}'}"


class Pack:
    """Also one that was unpacked and zipped again, with its folder or with signatures beside its files."""

    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        self.name, self._archive = name, archive
        files = [
            info for info in archive.infolist() if not info.is_dir() and "__MACOSX/" not in info.filename
        ]
        if len(files) > MAX_FILES or sum(info.file_size for info in files) > MAX_UNPACKED_BYTES:
            message = Text(
                "An audit pack has at most {n:,} files and {gb} GB.",
                "監査資料一式は、{n:,}ファイル、{gb}GBまでです。",
                n=MAX_FILES,
                gb=MAX_UNPACKED_BYTES // 2**30,
            )
            raise refusal("too_large", message, verbatim(name))
        sums = min((i.filename for i in files if i.filename.rpartition("/")[2] == SUMS), key=len, default="")
        folder = sums.removesuffix(SUMS)
        self._named = [(unicodedata.normalize("NFC", i.filename.removeprefix(folder)), i) for i in files]
        self._files = dict(self._named)
        if not sums or AUDIT_FILE not in self._files:
            raise not_a_pack(name)
        lines = self._read(SUMS, _MAX_SUMS_BYTES).decode(errors="replace").splitlines()
        self._sums = {found[2]: found[1] for line in lines if (found := _LINE.fullmatch(line))}
        self._documents = {
            digest: name
            for name, digest in self._sums.items()
            if name.startswith(EVIDENCE) and name in self._files
        }

    def audit_file(self) -> Source:
        return Source(f"{self.name}/{AUDIT_FILE}", self._read(AUDIT_FILE, MAX_FILE_BYTES))

    def has_document(self, digest: str) -> bool:
        return digest in self._documents

    def document(self, digest: str) -> bytes | None:
        return self._read(self._documents[digest], MAX_FILE_BYTES) if digest in self._documents else None

    def problems(self) -> Iterator[Problem]:
        """What `sha256sum -c` would find, and also a file that was slipped in."""
        for name in sorted(self._sums.keys() - self._files.keys()):
            yield self._at(name, Text("The file is missing from the pack.", "このファイルがありません。"))
        for name, info in self._named:
            if name in self._sums:
                if self._digest(info) != self._sums[name]:
                    changed = Text("The file no longer matches its hash.", "内容がハッシュ値と一致しません。")
                    yield self._at(name, changed)
            elif name != SUMS and not name.endswith((".sig", ".DS_Store")):
                yield self._at(
                    name,
                    Text("The file is not in the list of hashes.", "ハッシュ値の一覧にないファイルです。"),
                )

    def _at(self, name: str, message: Text) -> Problem:
        return Problem("pack_changed", message, place=verbatim(f"{self.name}/{name[:200]}"))

    def _digest(self, info: zipfile.ZipInfo) -> str:
        digest = sha256()
        for piece in self._pieces(info):
            digest.update(piece)
        return digest.hexdigest()

    def _read(self, name: str, limit: int) -> bytes:
        if self._files[name].file_size > limit:
            raise too_large(f"{self.name}/{name[:200]}", limit)
        return b"".join(self._pieces(self._files[name]))

    def _pieces(self, info: zipfile.ZipInfo) -> Iterator[bytes]:
        from zipfile import ZIP_DEFLATED, ZIP_STORED

        # The library unpacks other methods without a bound on memory.
        if info.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise not_a_pack(self.name)
        with _explained(f"{self.name}/{info.filename[:200]}"), self._archive.open(info) as file:
            while piece := file.read(MEGABYTE):
                yield piece


@contextmanager
def opened_pack(file: Source | Path) -> Iterator[Pack]:
    from zipfile import ZipFile

    name = file.name.encode(errors="replace").decode()
    with _explained(name):
        archive = ZipFile(BytesIO(file.data) if isinstance(file, Source) else file)
    with archive:
        yield Pack(name, archive)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    import zlib
    from zipfile import BadZipFile

    try:
        yield
    except (BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError):
        raise not_a_pack(name) from None


def not_a_pack(name: str) -> Refused:
    message = Text(
        "This is not an audit pack as `nenkin pack` writes it, or it is damaged, cut short or locked with a password.",
        "`nenkin pack` が出力した監査資料一式ではないか、破損しているか、パスワードがかかっています。",
    )
    return refusal("not_an_audit_pack", message, verbatim(name))
