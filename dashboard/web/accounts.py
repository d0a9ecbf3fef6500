"""The routes through which an administrator manages accounts, for `assets/accounts.js`.

They are not Dash callbacks, so that no password is ever put in one of the page's stores.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from flask import Blueprint, request
from pydantic import BaseModel, Field, ValidationError

from dashboard.access import Person, Right, Role
from dashboard.state.session import current_person, service, workspace
from dashboard.state.staff_schools import schools_held, schools_to_offer
from dashboard.storage.accounts import Account
from dashboard.storage.database import GoneError
from dashboard.storage.passwords import MIN_PASSWORD_LENGTH
from dashboard.web.edits import Answer
from dashboard.web.sessions import is_shared
from solver.model.district import School
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.wording import listed

ROLE_HELP = {
    Role.SCHOOL_STAFF: "Sees only their own schools' children, in the plan in service.",
    Role.DISPATCHER: "Sees and prints everything, and can cover for a bus. Changes nothing else.",
    Role.PLANNER: "Sees and changes everything, in every district.",
    Role.ADMINISTRATOR: "Is a planner who also manages accounts.",
}
LARGEST_ID = 2**62

account_routes = Blueprint("accounts", __name__, url_prefix="/_accounts")


class AccountForm(BaseModel):
    """What the page posts. Each route reads only the fields that it needs."""

    account: int = Field(0, ge=0, le=LARGEST_ID)
    name: str = ""
    password: str = Field("", repr=False)
    role: Role = Role.SCHOOL_STAFF
    district: int | None = Field(None, ge=0, le=LARGEST_ID)
    schools: list[Key] = []


@account_routes.before_request
def require_administrator() -> None:
    current_person().require(Right.MANAGE_ACCOUNTS)


@account_routes.errorhandler(InputError)
def answer_input_error(error: InputError) -> Answer:
    """Send the page the reason for a refusal, to show in its dialog."""
    return {"problem": str(error)}


@account_routes.post("/list")
def list_accounts() -> Answer:
    """List the accounts, and the roles and districts that one can be given."""
    districts = {entry.id: entry.name for entry in workspace().districts.entries().values()}
    offered_in = cache(partial(schools_to_offer, service()))
    return {
        "accounts": [_row(each, districts, offered_in) for each in workspace().accounts.entries()],
        "roles": [
            {"value": role, "label": role.capitalize(), "help": text}
            for role, text in ROLE_HELP.items()
        ],
        "districts": [{"value": number, "label": name} for number, name in districts.items()],
        "shortest_password": MIN_PASSWORD_LENGTH,
        "is_shared": is_shared(),
    }


@account_routes.post("/schools")
def list_schools() -> Answer:
    """List the schools that can be given to staff of the posted district."""
    schools = _offered(_posted_form())
    return {"schools": [{"value": school.key, "label": school.name} for school in schools]}


@account_routes.post("/add")
def add_account() -> Answer:
    form = _posted_form()
    workspace().accounts.add(form.name, form.password, form.role, form.district, _schools_in(form))
    return {}


@account_routes.post("/change")
def change_account() -> Answer:
    """Give an account the posted role and schools."""
    form = _posted_form()
    workspace().accounts.change(form.account, form.role, form.district, _schools_in(form))
    return {}


@account_routes.post("/password")
def reset_password() -> Answer:
    """Give someone else's account a new password, which signs them out everywhere."""
    form, accounts = _posted_form(), workspace().accounts
    if accounts.get(form.account).person.name == current_person().name:
        raise InputError("To change your own password, choose Change password under your name.")
    accounts.set_password(form.account, form.password)
    return {}


@account_routes.post("/remove")
def remove_account() -> Answer:
    workspace().accounts.remove(_posted_form().account)
    return {}


def _posted_form() -> AccountForm:
    try:
        return AccountForm.model_validate_json(request.get_data())
    except ValidationError:
        # That error quotes what was posted, so it must never reach a log.
        raise InputError("That form could not be read. Reload the page, and try again.") from None


def _offered(form: AccountForm) -> list[School]:
    if form.district is None or form.district not in workspace().districts.entries():
        raise GoneError("That district has been deleted. Choose another.")
    return schools_to_offer(service(), form.district)


def _schools_in(form: AccountForm) -> list[Key]:
    """Return the keys of the form's schools, which must all be in its district."""
    if form.role is not Role.SCHOOL_STAFF or not form.schools:
        return []
    if not set(form.schools) <= {school.key for school in _offered(form)}:
        raise InputError("The district's schools have changed. Open this form again.")
    return form.schools


def _row(
    account: Account, districts: dict[int, str], offered_in: Callable[[int], list[School]]
) -> dict[str, Any]:
    """Describe an account for the list, and for the form that changes it."""
    person, about = account.person, account.person.role.capitalize()
    schools: list[School] = []
    if person.district is not None and person.district in districts:
        schools = schools_held(service(), person, offered_in(person.district))
        if schools:
            names = listed([school.name for school in schools])
            about += f" of {names}, in {districts[person.district]}"
    return {
        "id": account.id,
        "name": person.name,
        "role": person.role,
        "district": person.district,
        "schools": [school.key for school in schools],
        "about": about,
        "caution": _caution(person, len(schools), districts),
        "is_you": person.name == current_person().name,
    }


def _caution(person: Person, schools_found: int, districts: dict[int, str]) -> str:
    """Say so if an account's district or any of its schools is gone."""
    if schools_found == len(person.schools):
        return ""
    if schools_found:
        return "Another of their schools is no longer in the plan."
    gone = "school is no longer in the plan" if person.district in districts else "district is gone"
    return f"Their {gone}, so they see no children. Give them a school, or remove the account."
