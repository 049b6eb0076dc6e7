"""Users, and the record of access, in words."""

from collections.abc import Iterable, Sequence

from ledger.core.text import Text, verbatim
from nenkin.storage.access_record import Access, Action
from nenkin.storage.accounts import User
from nenkin.views.tables import Table, moment

ROLES = {"administrator": Text("administrator", "管理者"), "auditor": Text("auditor", "監査人")}

_ACTIONS: dict[Action, tuple[str, str]] = {
    "signed_in": ("Signed in", "ログイン"),
    "sign_in_failed": ("Failed to sign in", "ログイン失敗"),
    "signed_out": ("Signed out", "ログアウト"),
    "user_added": ("Added as {role}, with {plans}", "{role}として追加（権限: {plans}）"),
    "user_removed": ("Removed", "利用者を削除"),
    "role_changed": ("Role changed to {role}", "役割を{role}に変更"),
    "granted": ("Granted {plans}", "権限を付与（{plans}）"),
    "revoked": ("Revoked {plans}", "権限を取消し（{plans}）"),
    "password_set": ("Password set", "パスワードを再設定"),
    "password_changed": ("Changed their own password", "本人がパスワードを変更"),
    "made_user_manager": ("May now manage users", "利用者を管理する権限を付与"),
    "unmade_user_manager": ("May no longer manage users", "利用者を管理する権限を取消し"),
    "token_issued": ("API token issued", "APIトークンを発行"),
    "tokens_revoked": ("API tokens revoked", "APIトークンを無効化"),
}


def access_table(record: Iterable[Access]) -> Table:
    columns = (
        Text("When", "日時"),
        Text("User", "利用者"),
        Text("What", "内容"),
        Text("Done by", "操作した人"),
        Text("From", "接続元"),
    )
    table = Table(Text("Latest first", "新しい順"), columns, key="access")
    for each in record:
        who = verbatim(each.name) if each.name else Text("(no such user)", "（登録のない名前）")
        what = Text(
            *_ACTIONS[each.action],
            role=ROLES.get(each.role or ""),
            plans=plans_granted(None if each.all_plans else each.plans),
        )
        table.rows.append(
            (moment(each.at), who, what, verbatim(each.done_by or ""), verbatim(each.address or ""))
        )
    if not table.rows:
        table.notes.append(Text("Nothing is on record.", "記録はありません。"))
    return table


def plans_granted(plans: Sequence[str] | None) -> Text:
    if plans is None:
        return Text("all plans", "全制度")
    return Text("{plans}", "{plans}", plans=", ".join(plans)) if plans else Text("no plan", "なし")


def role_of(user: User) -> Text:
    role = ROLES[user.role]
    return (
        Text("{role}, manages users", "{role}（利用者の管理も担当）", role=role)
        if user.manages_users
        else role
    )
