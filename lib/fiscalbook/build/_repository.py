"""The address of the book's repository, and of the notebooks that its workflow publishes there."""

import os
import re
from dataclasses import dataclass
from urllib.parse import quote

from fiscalbook import FiscalbookError

SETTING = "FISCALBOOK_REPOSITORY"
BRANCH = "notebooks"  # the workflow pushes the site's folder of this name to it
# No character here means anything to HTML, Markdown, Python or a shell.
ADDRESS = re.compile(r"https://([a-z\d.-]+(?::\d+)?)((?:/\.?[\w~-][\w.~-]*)+)/?", re.ASCII | re.I)


@dataclass(frozen=True)
class Repository:
    """Only one on GitHub has the workflow, and so the branch that Colab and Binder open."""

    host: str
    path: str

    @property
    def address(self) -> str:
        return f"https://{self.host}/{self.path}"

    @property
    def on_github(self) -> bool:
        return self.host == "github.com"

    def requirement(self, wheel: str) -> str:
        """What `pip install` takes to get the library from here."""
        return f"{self.address}/raw/{BRANCH}/{wheel}" if self.on_github else f"git+{self.address}"

    def launchers(self, chapter: str) -> dict[str, str]:
        """By service, the address that opens a chapter's notebook."""
        if not self.on_github:
            return {}
        file = quote(f"{chapter}.ipynb", safe="")
        return {
            "Colab": f"https://colab.research.google.com/github/{self.path}/blob/{BRANCH}/{file}",
            "Binder": f"https://mybinder.org/v2/gh/{self.path}/{BRANCH}?labpath={file}",
        }


def repository() -> Repository | None:
    """The repository that `SETTING` names, if it is set."""
    if not (text := os.environ.get(SETTING, "").strip()):
        return None
    if found := ADDRESS.fullmatch(text):
        named = Repository(found[1].lower().removeprefix("www."), found[2][1:].removesuffix(".git"))
        if not named.on_github or re.fullmatch("[^/]+/[^/]+", named.path):
            return named
    raise FiscalbookError(  # without the value, which may hold a password
        f"{SETTING} must be the web address of a repository, like https://github.com/OWNER/NAME, "
        "with no password in it and nothing after the name."
    )
