"""規約変更, and the terms that an opening sets."""

from ledger.events.fiscal import TermsChange
from ledger.events.parts import Terms
from ledger.plan.posting import Posting
from ledger.rules.text import Text


def enter_terms(post: Posting, change: Terms) -> None:
    post.books.terms = post.books.terms.amended(change)


def post_terms_change(post: Posting, event: TermsChange) -> None:
    enter_terms(post, event)
    if all(getattr(event, name) is None for name in Terms.model_fields):
        message = Text(
            "This terms change (規約変更) states no term that the ledger uses. It is kept as a note.",
            "この規約変更には計算に使う項目がありません。記録としてのみ残します。",
        )
        post.inform("nothing_changed", message)
