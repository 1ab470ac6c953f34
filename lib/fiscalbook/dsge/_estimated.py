"""What a file written for estimation gives in place of a calibration."""

from fiscalbook.dsge._modfile import ModFile
from fiscalbook.dsge._scanner import Statement


def starting_values(file: ModFile, statements: list[Statement]) -> None:
    """A parameter with no value takes its initial value from estimated_params, or its prior mean.

    So do the shocks' standard errors, if no shock has one. The first statement of a name counts.
    """
    shocks = set() if file.covariance else set(file.names("shock"))
    for statement in statements:
        head, *fields = (field.strip() for field in statement.text.split(","))
        *kind, name = head.split() or [""]
        if fields and fields[0].lower().endswith("_pdf"):  # no initial value: the mean comes next
            fields = fields[1:]
        is_parameter = not kind and name in file.overrides and name not in file.workspace
        if not (fields and fields[0] and (is_parameter or (kind == ["stderr"] and name in shocks))):
            continue
        value = file.value(*Statement(fields[0], statement.locate).parse("value").parts)
        if is_parameter:
            file.set_parameter(name, value)
        else:
            file.covariance[frozenset({name})] = file.tape.op("*", value, value)
            shocks.remove(name)

        file.notices.append(
            f"{statement.place}: {head} has no value, so it takes {fields[0]} from here."
        )
