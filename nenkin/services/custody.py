"""Whether a ledger holds the documents that its chains name, unchanged, and no others."""

from collections.abc import Iterator, Mapping
from hashlib import sha256

from ledger.core.findings import Finding, Problem
from ledger.core.text import Text
from nenkin.storage.documents import Documents


def check_documents(
    documents: Documents, plan: str, kept: Mapping[str, int], listed: Mapping[str, bool]
) -> Iterator[Problem | Finding]:
    """`kept` gives the seq that attached each hash; `listed` is what `documents` has for the plan."""
    for digest, seq in kept.items():
        place = Text("plan {plan}, seq {seq}", "制度{plan} 連番{seq}", plan=plan, seq=seq)
        if digest not in listed:
            message = Text(
                "The document is gone, and no event removed it. Attach the original again, or record its removal.",
                "削除の記録がないのに、証憑のファイルがありません。原本を添付し直すか、削除を記録してください。",
            )
            yield Problem("evidence_missing", message, place=place)
        elif listed[digest] and sha256(documents.get(plan, digest) or b"").hexdigest() != digest:
            message = Text(
                "The document no longer matches its hash.", "証憑の内容がハッシュ値と一致しません。"
            )
            yield Problem("evidence_changed", message, place=place)
    if absent := [seq for digest, seq in kept.items() if listed.get(digest) is False]:
        message = Text(
            "Plan {plan}: documents not checked, because an audit file does not hold them: {n:,}. An audit pack does.",
            "制度{plan}の証憑{n:,}件は、監査ファイルに含まれないため確認していません。監査資料一式には含まれます。",
            plan=plan,
            n=len(absent),
        )
        yield Finding("evidence_absent", "warning", message, seq=absent[0])
    for digest in (digest for digest, is_held in listed.items() if is_held and digest not in kept):
        message = Text(
            "The ledger holds a document that was removed, or that no event attached: {hash}.",
            "削除済みの証憑か、どの記録にも添付されていないファイルが残っています（ハッシュ値 {hash}）。",
            hash=digest[:64],
        )
        yield Problem("evidence_unrecorded", message, place=Text("plan {plan}", "制度{plan}", plan=plan))
