"""Drop all that the server holds in memory about students."""

from dashboard.state.held import held_commands
from dashboard.state.sent_files import sent_files
from dashboard.state.session import clear_server_caches, printer
from dashboard.state.uploads import uploads
from solver.model.remembering import forget_everything


def forget_students() -> None:
    """Drop every unsaved upload, unconfirmed change and unfetched document, and the caches.

    Any of them may hold a child who was just erased or deleted, and could bring that child back.
    """
    uploads.clear()
    sent_files.clear()
    held_commands.clear()
    printer().printouts.clear()
    clear_server_caches()
    forget_everything()
