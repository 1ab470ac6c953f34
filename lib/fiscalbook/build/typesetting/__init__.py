"""HTML -> Typst -> PDF. It needs the extra `pdf`. The interface is the command `fiscalbook pdf`."""

from fiscalbook.build.typesetting._site import Site
from fiscalbook.build.typesetting._typeset import typeset

__all__ = ["Site", "typeset"]
