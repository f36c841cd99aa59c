"""Facts about the command line and the settings."""

from enum import Enum

from typer.main import get_command


def command_facts(app):
    return _command("command readon", get_command(app))


def _command(subject, command):
    yield subject
    arguments = 0
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            arguments += 1
            names = [f"argument {arguments}"]
            shown = (parameter.metavar or parameter.name).strip("[].").upper()
            yield f"{subject} | {names[0]} | shown as {shown}"
        else:
            names = [*parameter.opts, *parameter.secondary_opts]
        if parameter.required:
            yield f"{subject} | requires {names[0]}"
        for name in names:
            yield from _parameter(f"{subject} | {name}", parameter)
    for name in command.context_settings.get("help_option_names", ()):
        yield f"{subject} | {name}"
    for name, below in getattr(command, "commands", {}).items():
        yield from _command(f"{subject} {name}", below)


def _parameter(subject, parameter):
    is_flag = getattr(parameter, "is_flag", False)
    yield f"{subject} | {'flag' if is_flag else 'takes a value'}"
    if parameter.multiple or parameter.nargs == -1:
        yield f"{subject} | repeats"
    if parameter.default is not None and not is_flag:
        yield f"{subject} | default {_text(parameter.default)}"


def _text(value):
    return str(value.value if isinstance(value, Enum) else value) or '""'


def setting_facts(settings):
    yield "setting"
    for name, field in settings.model_fields.items():
        variable = (field.validation_alias or settings.model_config["env_prefix"] + name).upper()
        yield f"setting {variable}"
        if field.is_required():
            yield f"setting | requires {variable}"
        elif field.default_factory is None and field.default is not None:
            yield f"setting {variable} | default {_text(field.default)}"
