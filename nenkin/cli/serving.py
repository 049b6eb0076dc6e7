"""The web app and its users: serve and user."""

import sys
from enum import StrEnum
from typing import Annotated

import typer

from ledger.core.findings import UsageError
from ledger.core.text import Text
from nenkin.cli.options import Json, app, both, terminal
from nenkin.cli.terminal import Terminal
from nenkin.storage.users import User
from nenkin.views.access import access_table, plans_granted, role_of
from nenkin.views.tables import Table

user_app = typer.Typer(no_args_is_help=True)
app.add_typer(
    user_app, name="user", help=both("Manage the web app's users.", "Webアプリの利用者を管理します。")
)


@app.command(help=both("Start the web app.", "Webアプリを起動します。"))
def serve(
    context: typer.Context,
    host: Annotated[
        str,
        typer.Option(
            help=both(
                "Any but a loopback address needs users.", "ループバック以外では利用者の登録が必要です。"
            )
        ),
    ] = "127.0.0.1",
    port: Annotated[
        int,
        typer.Option(min=0, max=65535, help=both("0 picks a free one.", "0なら空いているポートを使います。")),
    ] = 8000,
    public_url: Annotated[
        str | None,
        typer.Option(
            envvar="NENKIN_PUBLIC_URL",
            help=both(
                "The address that users type, such as a TLS proxy's.",
                "利用者がアクセスするURL（TLSプロキシなど）。",
            ),
        ),
    ] = None,
    browser: Annotated[
        bool, typer.Option("--open", help=both("Open a browser.", "ブラウザーを開きます。"))
    ] = False,
) -> None:
    from nenkin.web.server import run

    out = terminal(context)
    with out.ledger() as ledger:
        run(ledger, out.language, out.say, host=host, port=port, public_url=public_url, browser=browser)


class RoleName(StrEnum):
    administrator = "administrator"
    auditor = "auditor"


Name = Annotated[str, typer.Argument(help=both("The user's name.", "利用者名。"))]
Plans = Annotated[
    list[str] | None,
    typer.Option("--plan", help=both("A plan; may be repeated.", "対象の制度。複数回指定できます。")),
]
AllPlans = Annotated[
    bool,
    typer.Option("--all-plans", help=both("Every plan, present and future.", "今後のものを含む全制度。")),
]


def _password(out: Terminal) -> str:
    """Never an argument, which other users of the machine could see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    prompts = Text("Password", "パスワード"), Text("Once more", "もう一度")
    return str(
        typer.prompt(
            prompts[0].render(out.language),
            hide_input=True,
            confirmation_prompt=prompts[1].render(out.language),
        )
    )


def _scope(plans: list[str] | None, all_plans: bool) -> list[str] | None:
    if bool(plans) == all_plans:
        raise UsageError(
            "which_plans",
            Text("Give --plan or --all-plans.", "--plan か --all-plans のどちらかを指定してください。"),
        )
    return None if all_plans else plans


def _present(out: Terminal, users: tuple[User, ...]) -> None:
    table = Table(
        Text("Users", "利用者"), (Text("Name", "利用者名"), Text("Role", "役割"), Text("Plans", "制度"))
    )
    table.rows += [(user.name, role_of(user), plans_granted(user.plans)) for user in users]
    out.present({"users": users}, [table])


@user_app.command(
    help=both(
        "Add a user. The password is asked for, or read from standard input.",
        "利用者を追加します。パスワードは画面か標準入力から読みます。",
    )
)
def add(
    context: typer.Context,
    name: Name,
    role: Annotated[
        RoleName,
        typer.Option(
            help=both(
                "An auditor only reads and signs off.",
                "auditor（監査人）は、閲覧と決算の確認だけができます。",
            )
        ),
    ],
    plans: Plans = None,
    all_plans: AllPlans = False,
    manages_users: Annotated[
        bool,
        typer.Option(
            "--manage-users",
            help=both("May manage users in the web app.", "Webアプリで利用者を管理できるようにします。"),
        ),
    ] = False,
    as_json: Json = False,
) -> None:
    out, scope = terminal(context, as_json), _scope(plans, all_plans)
    with out.ledger() as ledger:
        _present(
            out, (ledger.users.add(name, _password(out), role.value, scope, manages_users=manages_users),)
        )


@user_app.command("list", help=both("List the users.", "利用者を一覧にします。"))
def list_users(context: typer.Context, as_json: Json = False) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        _present(out, ledger.users.all())


@user_app.command(
    help=both(
        "Remove a user, and end their access at once.", "利用者を削除します。直ちに利用できなくなります。"
    )
)
def remove(context: typer.Context, name: Name, as_json: Json = False) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        ledger.users.remove(name)
        _present(out, ledger.users.all())


@user_app.command(
    help=both(
        "Set a password, and end the user's sessions and tokens.",
        "パスワードを再設定し、ログイン状態とトークンを無効にします。",
    )
)
def password(context: typer.Context, name: Name) -> None:
    out = terminal(context)
    with out.ledger() as ledger:
        ledger.users.set_password(name, _password(out))
    out.say(Text("The password is set.", "パスワードを設定しました。"))


@user_app.command(help=both("Change a user's role.", "利用者の役割を変更します。"))
def role(
    context: typer.Context,
    name: Name,
    role: Annotated[RoleName, typer.Argument(help=both("The new role.", "変更後の役割。"))],
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        _present(out, (ledger.users.set_role(name, role.value),))


@user_app.command(
    help=both(
        "Sign-ins, grants and changes of role, latest first.",
        "ログインと権限・役割の変更の記録を、新しい順に示します。",
    )
)
def log(
    context: typer.Context,
    name: Annotated[
        str | None, typer.Argument(help=both("Only this user's.", "この利用者の記録に絞ります。"))
    ] = None,
    before: Annotated[
        str | None,
        typer.Option(
            metavar="ID", help=both("Continue after this entry.", "この記録より前のものを示します。")
        ),
    ] = None,
    limit: Annotated[
        int, typer.Option(min=1, max=10**6, help=both("At most this many entries.", "示す件数の上限。"))
    ] = 100,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        found = ledger.users.log(name, before=before, limit=limit + 1)
    table = access_table(found[:limit])
    if len(found) > limit:
        table.notes.append(
            Text("For earlier entries: --before {id}", "続きは --before {id}", id=found[limit - 1].id)
        )
    out.present({"access": found[:limit]}, [table])


@user_app.command(
    help=both(
        "Let an administrator of all plans manage users in the web app.",
        "全制度の管理者に、Webアプリで利用者を管理する権限を付与します。",
    )
)
def manager(
    context: typer.Context,
    name: Name,
    end: Annotated[
        bool, typer.Option("--revoke", help=both("Take that right away.", "この権限を取り消します。"))
    ] = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        _present(out, (ledger.users.let_manage_users(name, not end),))


@user_app.command(help=both("Give a user more plans.", "制度の権限を付与します。"))
def grant(
    context: typer.Context,
    name: Name,
    plans: Plans = None,
    all_plans: AllPlans = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        _present(out, (ledger.users.grant(name, _scope(plans, all_plans)),))


@user_app.command(help=both("Take plans away from a user.", "制度の権限を取り消します。"))
def revoke(
    context: typer.Context,
    name: Name,
    plans: Plans = None,
    all_plans: AllPlans = False,
    as_json: Json = False,
) -> None:
    out = terminal(context, as_json)
    with out.ledger() as ledger:
        _present(out, (ledger.users.revoke(name, _scope(plans, all_plans)),))


@user_app.command(help=both("Print a new token for the JSON API.", "JSON API用のトークンを発行します。"))
def token(
    context: typer.Context,
    name: Name,
    days: Annotated[int, typer.Option(min=1, max=3660, help=both("How long it lasts.", "有効な日数。"))] = 90,
    end: Annotated[
        bool,
        typer.Option(
            "--revoke",
            help=both(
                "End all of the user's tokens instead.", "発行せず、その利用者の全トークンを無効にします。"
            ),
        ),
    ] = False,
) -> None:
    out = terminal(context)
    with out.ledger() as ledger:
        if end:
            ledger.users.revoke_tokens(name)
            out.say(Text("The tokens are revoked.", "トークンを無効にしました。"))
        else:
            print(ledger.users.issue_token(name, days=days))
