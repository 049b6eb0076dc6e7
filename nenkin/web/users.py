"""The pages on which users are added, changed and removed, by those who were given that right."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, cast

from fastapi import APIRouter, Depends, Request
from fastapi.responses import Response
from starlette.datastructures import FormData

from ledger.core.findings import NenkinError, UsageError
from ledger.core.text import Text
from nenkin.storage import passwords
from nenkin.storage.users import Role, User
from nenkin.views.access import ROLES, role_of
from nenkin.web.password import twice_typed
from nenkin.web.sign_in import address_of
from nenkin.web.visit import SESSION_COOKIE, Posted, Reader, Visit, see_other, status_of

router = APIRouter(include_in_schema=False)

_PLANS_TO_TICK = 100  # in a larger book their ids are pasted
_TITLE = Text("Users", "利用者の管理")


def _manager(visit: Reader) -> Visit:
    if visit.user is None or not visit.user.manages_users:
        message = Text(
            "Users are managed by those who were given that right.",
            "この画面は、利用者を管理する権限がある人だけが使えます。",
        )
        raise NenkinError("forbidden", message)
    return visit


Manager = Annotated[Visit, Depends(_manager)]


@dataclass(frozen=True, slots=True)
class _Typed:
    """A user's form. `plans` are kept even when `all_plans` overrides them."""

    name: str = ""
    role: str = "administrator"
    all_plans: bool = False
    plans: tuple[str, ...] = ()
    manages_users: bool = False

    @classmethod
    def of(cls, form: FormData) -> "_Typed":
        listed = [*map(str, form.getlist("plan")), *re.split(r"[\r\n\t]", str(form.get("plans", "")))]
        plans = tuple(dict.fromkeys(filter(None, map(str.strip, listed))))
        name, role = str(form.get("name", "")), str(form.get("role", ""))
        return cls(name, role, form.get("scope") == "all", plans, "manages_users" in form)

    @property
    def rights(self) -> tuple[Role, tuple[str, ...] | None]:
        return cast(Role, self.role), None if self.all_plans else self.plans


@router.get("/users")
def users(visit: Manager, saved: str = "", removed: bool = False) -> Response:
    return _list(visit, saved=saved, removed=removed)


def _list(visit: Visit, **outcome: Any) -> Response:
    if not visit.ledger.users.exist():
        return _first_user_page(visit)
    everyone, plans = visit.ledger.users.all(), visit.plans()
    stuck = [
        plan
        for plan in plans
        if plan.approval_required and sum(user.administers(plan.plan) for user in everyone) < 2
    ]
    known = {plan.plan for plan in plans}
    return visit.page(
        "users.html", _TITLE, users=everyone, known=known, stuck=stuck, role_of=role_of, **outcome
    )


def _first_user_page(visit: Visit, name: str = "", error: NenkinError | None = None) -> Response:
    status = status_of(error) if error else 200
    return visit.page(
        "first_user.html", _TITLE, status=status, name=name, error=error, shortest=passwords.SHORTEST_PASSWORD
    )


@router.post("/users")
def add_first_user(request: Request, visit: Manager, posted: Posted) -> Response:
    """Whoever started the app. The link's token stops working, so they are signed in under their new name."""
    if visit.ledger.users.exist():
        return see_other("/users")
    name = str(posted.get("name", ""))
    try:
        password = twice_typed(posted)
        user = visit.ledger.users.add(name, password, "administrator", None, manages_users=True)
    except NenkinError as error:
        return _first_user_page(visit, name, error)
    response = see_other(visit.url("users", saved=user.name))
    visit.set_cookie(
        response, SESSION_COOKIE, visit.ledger.users.sign_in(user.name, password, address_of(request))
    )
    return response


def _form(
    visit: Visit, typed: _Typed, user: User | None = None, error: NenkinError | None = None
) -> Response:
    plans = visit.plans(limit=_PLANS_TO_TICK + 1)
    to_tick = {plan.plan: plan.name for plan in plans} if len(plans) <= _PLANS_TO_TICK else {}
    return visit.page(
        "user.html",
        Text("User {n}", "利用者「{n}」", n=user.name) if user else Text("Add a user", "利用者を追加"),
        status=status_of(error) if error else 200,
        typed=typed,
        user=user,
        error=error,
        roles=ROLES,
        to_tick=to_tick,
    )


@router.get("/users/new")
def new_user(visit: Manager) -> Response:
    return _form(visit, _Typed()) if visit.ledger.users.exist() else see_other("/users")


@router.post("/users/new")
def add_user(visit: Manager, posted: Posted) -> Response:
    if not visit.ledger.users.exist():
        return see_other("/users")
    typed, password = _Typed.of(posted), passwords.temporary()
    try:
        user = visit.ledger.users.add(
            typed.name, password, *typed.rights, manages_users=typed.manages_users, temporary=True
        )
    except NenkinError as error:
        return _form(visit, typed, error=error)
    return _list(visit, issued=(user.name, password))


def _another(visit: Visit, name: str) -> User:
    """So that the last manager cannot lock everyone out."""
    user = visit.ledger.users.get(name)
    if visit.user and user.name == visit.user.name:
        message = Text(
            "Your own rights are changed by another user who manages users.",
            "自分自身の権限は変更できません。利用者を管理できる別の人に依頼してください。",
        )
        raise UsageError("own_account", message)
    return user


def _as_stored(user: User) -> _Typed:
    return _Typed(user.name, user.role, user.plans is None, user.plans or (), user.manages_users)


@router.get("/users/edit")
def edit_user(visit: Manager, name: str = "") -> Response:
    user = _another(visit, name)
    return _form(visit, _as_stored(user), user)


@router.post("/users/edit")
def change_user(visit: Manager, posted: Posted) -> Response:
    typed, action, accounts = _Typed.of(posted), posted.get("action"), visit.ledger.users
    user = _another(visit, typed.name)
    try:
        if action == "save":
            accounts.set_rights(user.name, *typed.rights, manages_users=typed.manages_users)
            return see_other(visit.url("users", saved=user.name))
        typed = _as_stored(user)
        if action == "reset":
            accounts.set_password(user.name, password := passwords.temporary(), temporary=True)
            return _list(visit, issued=(user.name, password))
        if action != "remove" or not posted.get("sure"):
            message = Text(
                "To remove the user, tick the box.", "削除するには、確認のチェックを付けてください。"
            )
            raise UsageError("missing_field", message)
        accounts.remove(user.name)
    except NenkinError as error:
        return _form(visit, typed, user, error)
    return see_other("/users?removed=true")
