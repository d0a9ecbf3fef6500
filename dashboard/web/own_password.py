"""The page on which anyone with an account changes their own password."""

from flask import Blueprint, current_app, make_response, redirect, render_template, request
from werkzeug import Response

from dashboard.state.session import current_person
from dashboard.storage.passwords import MIN_PASSWORD_LENGTH
from dashboard.web.sessions import all_accounts, is_shared, start_session
from dashboard.wrong_passwords import TooManyTriesError
from solver.model.errors import InputError

own_password_routes = Blueprint("own_password", __name__, template_folder="templates")


@own_password_routes.before_request
def require_account() -> Response | None:
    """Send back the owner of a server that is not shared, who has no password."""
    return None if is_shared() else redirect("/", 303)


@own_password_routes.get("/password")
def show_page() -> Response:
    return _page(is_changed="changed" in request.args)


@own_password_routes.post("/password")
def change_password() -> Response:
    """Change the password of whoever gives their current one, and end their other sessions."""
    name, accounts = current_person().name, all_accounts()
    current, new, repeated = (request.form.get(key, "") for key in ("current", "new", "repeated"))
    try:
        account = current_app.extensions["wrong_passwords"].attempt(
            name, request.remote_addr, lambda: accounts.check_password(name, current)
        )
        if not account:
            raise InputError("That is not your current password.")
        if new != repeated:
            raise InputError("The two new passwords are not the same. Type them again.")
        if new == current:
            raise InputError("The new password is the same as your current one. Choose another.")
        accounts.set_password(account.id, new)
        start_session(account)
    except InputError as error:
        return _page(429 if isinstance(error, TooManyTriesError) else 400, problem=str(error))
    return redirect("/password?changed", 303)


def _page(status: int = 200, *, problem: str = "", is_changed: bool = False) -> Response:
    page = render_template(
        "own_password.html",
        name=current_person().name,
        problem=problem,
        is_changed=is_changed,
        shortest_password=MIN_PASSWORD_LENGTH,
    )
    return make_response(page, status)
