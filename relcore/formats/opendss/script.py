"""Builds a model's circuit in the OpenDSS engine, from only those commands that define it.

A script can also write files, load libraries and start programs. So the engine is never given the script. It is read
here line by line, and only commands and classes that are listed below are passed on.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from relcore.errors import InputError, quoted
from relcore.formats.opendss.syntax import Parameter, command_lines, in_full, located, parameters

SERIES_CLASSES = ("line", "transformer", "autotrans", "reactor", "capacitor")
PROTECTION_CLASSES = ("fuse", "relay", "recloser")
GENERATION_CLASSES = ("generator", "pvsystem", "storage", "windgen")

# Passed on with all their properties, none of which writes a file or loads code.
_WHOLE_CLASSES = {
    *SERIES_CLASSES,
    *PROTECTION_CLASSES,
    *("circuit", "vsource", "load", "swtcontrol"),
    *("linecode", "linegeometry", "linespacing", "wiredata", "cndata", "tsdata", "xfmrcode"),
}
# Created by name alone, so that other elements can refer to them. Any class in neither set is skipped.
_NAMED_CLASSES = {
    *("loadshape", "growthshape", "spectrum", "tcc_curve"),
    *("generator", "pvsystem", "storage", "isource", "indmach012", "vccs"),
}
_WOUND_CLASSES = ("transformer", "autotrans", "xfmrcode")
_METER_PROPERTIES = ("element", "terminal", "action", "enabled", "int_rate", "int_duration", "like")

_PASSED_OPTIONS = ("allowduplicates", "allocationfactors", "cfactors", "controlmode", "loadmult")
_UNREAD_CHANGES = ("allocateloads", "estimate", "reduce", "makeposseq")  # they need a load flow
_MOST_NESTED_FILES = 50
_LONGEST_ENGINE_MESSAGE = 400


def _new_engine() -> tuple[Any, type[Exception]]:
    """A private instance of OpenDSS, and the type of its errors."""
    try:
        import opendssdirect
    except ImportError:
        raise InputError("reading an OpenDSS model needs an extra: pip install 'relcore[opendss]'") from None
    opendssdirect.Basic.AllowChangeDir(False)  # or a new instance changes the working folder of the whole process
    return opendssdirect.NewContext(), opendssdirect.DSSException


class Script:
    """A script that has been read, with its circuit in the engine `dss`."""

    def __init__(self, path: Path) -> None:
        """Read the master file and all that it names, then set the switches and place the buses."""
        self.dss, self._engine_error = _new_engine()
        executive = self.dss.Executive
        self._commands = [executive.Command(k + 1).lower() for k in range(executive.NumCommands())]
        self._options = [executive.Option(k + 1).lower() for k in range(executive.NumOptions())]
        self._classes = {name.lower() for name in self.dss.Basic.Classes()} | {"circuit", *GENERATION_CLASSES}
        self._folder = path.resolve().parent
        self._open_files: list[Path] = []
        self._variables: dict[str, str] = {}
        self._place = path.name
        self._forget_circuit()

        self._read_file(path)
        self._place = "the end of the script"
        if not self.dss.Basic.NumCircuits():
            raise InputError("it defines no circuit. Open the model's master file, which has New Circuit in it.")
        for name in self._waiting_meters:
            self.notes.append(f"its meter {quoted(name)} names no element, and is left out")
        self._operate_switches()
        self._send("makebuslist")
        self._place_buses()

    def _forget_circuit(self) -> None:
        self.defined: dict[str, set[str]] = defaultdict(set)  # the names in each class, skipped classes too
        self.notes: list[str] = []
        self._is_cleared = False  # Clear waits for the next definition, so that a script may end with it
        self._active = ("", "")  # the class and name that a continuation line edits
        self._waiting_meters: dict[str, list[str]] = {}  # the settings of those that name no element yet
        self.undefined: list[str] = []  # objects that a command changes, though they do not exist
        self._placings: list[str] = []  # commands that give coordinates; they need the finished list of buses

    def _clear(self) -> None:
        """Drop all that has been defined, with a note if that was a circuit."""
        had_circuit = bool(self.dss.Basic.NumCircuits())
        self._send("clear")
        self._variables.clear()
        self._forget_circuit()
        if had_circuit:
            self.notes.append(f"it clears a circuit and starts again ({self._place}), and only the last one is read")

    def _refusal(self, problem: str) -> InputError:
        return InputError(f"OpenDSS cannot read it ({self._place}): {problem}")

    def _send(self, command: str) -> None:
        try:
            self.dss.Text.Command(command)
        except self._engine_error as error:
            raise self._refusal(" ".join(str(error).split())[:_LONGEST_ENGINE_MESSAGE]) from None

    def _expanded(self, parameter: Parameter | None) -> str:
        """The value, with a variable such as @name at its start replaced."""
        text = parameter.value if parameter else ""
        variable = re.match(r"@[^^]*(?=\^)|@[^.]*", text)
        if not variable or variable[0].lower() not in self._variables:
            return text
        return self._variables[variable[0].lower()] + text[variable.end() :]

    def _read_file(self, path: Path, stay_in_its_folder: bool = False) -> None:
        """Read a script from its own folder. Compile stays in that folder afterwards, and Redirect goes back."""
        path = path.resolve()
        if path in self._open_files or len(self._open_files) >= _MOST_NESTED_FILES:
            raise self._refusal(f"{path.name} redirects to itself.")
        folder_before = self._folder
        self._folder = path.parent
        self._open_files.append(path)
        for number, line in command_lines(path):
            self._place = f"{path.name}, line {number}"
            self._read_line(line)
        self._open_files.pop()
        self._folder = path.parent if stay_in_its_folder else folder_before

    def _read_line(self, line: str) -> None:
        """Read one line, which is either a command or an assignment to a property."""
        first = next(parameters(line), None)
        if first is None:
            return
        if first.name:  # Line.a.length=2, or length=2 for the active object
            owner, _, key = first.name.rpartition(".")
            if owner:
                self._select(self._expanded(Parameter("", owner, "")))
            self._edit(f"{key}={first.written} {first.rest}")
        elif command := in_full(self._expanded(first), self._commands):
            self._run(command, first.rest)
        else:
            raise self._refusal(f"{quoted(first.value)} is not a command.")

    def _run(self, command: str, arguments: str) -> None:
        """Carry out a command. Those that only report, plot, export or simulate are not listed, and do nothing."""
        subject = next(parameters(arguments), None)
        if command in ("new", "var") and self._is_cleared:
            self._clear()
        match command:
            case "new" | "edit" | "batchedit" | "select" | "enable" | "disable" | "open" | "close" if subject:
                self._select(self._expanded(subject))
                self._change_object(command, subject.rest)
            case "~" | "m" | "more":
                self._edit(arguments)
            case "redirect" | "compile" if subject:
                self._read_file(self._script_named(self._expanded(subject)), stay_in_its_folder=command == "compile")
            case "cd":
                self._change_folder(self._expanded(subject))
            case "var":
                self._variables |= {given.name: self._expanded(given) for given in parameters(arguments)}
                self._send(f"var {arguments}")
            case "clear" | "clearall":
                self._is_cleared = True
            case "set":
                self._set_options(arguments)
            case "solve" | "solveall":
                self._set_options(arguments)
                self._operate_switches()
            case "reset" if self._expanded(subject)[:1].lower() in ("", "c"):
                self._send("reset controls")
            case "reconductor":
                self._send("makebuslist")
                self._send(f"reconductor {arguments}")
            case "buscoords" | "latlongcoords":
                self._keep_coordinates(command, self._expanded(subject))
            case "setbusxy":
                self._placings.append(f"setbusxy {arguments}")
            case "remove":
                raise self._refusal("Remove needs a load flow. Use Save Circuit in OpenDSS, and open what that writes.")
            case _ if command in _UNREAD_CHANGES:
                self.notes.append(f"its {command} command was not run, so the model is read as it was before that")

    def _select(self, full_name: str) -> None:
        """Make an object the active one. A name without a class is in the class that was last used."""
        kind, dot, name = full_name.partition(".")
        self._active = (kind.lower(), name) if dot else (self._active[0], full_name)
        if self._active[0] not in self._classes:
            raise self._refusal(f"{quoted(self._active[0])} is not a class of object.")

    def _change_object(self, command: str, arguments: str) -> None:
        """Pass a command on the active object to the engine, with as many of its properties as its class may have."""
        kind, name = self._active
        if '"' in name:
            raise self._refusal(f"the name {quoted(name)} holds a quotation mark.")
        is_new = command == "new" and name.lower() not in self.defined[kind]
        if is_new:
            self.defined[kind].add(name.lower())
        names_one_object = command != "batchedit" and name not in ("", "*")
        if kind in _WHOLE_CLASSES and names_one_object and name.lower() not in self.defined[kind]:
            self.undefined.append(f"{kind}.{name}")
        if kind == "loadshape" and re.search(r"(?i)\busea\w*\s*=\s*[yt]", arguments):
            self.notes.append("load shapes in actual kW (useactual) do not replace the kW of their loads")

        if kind in _WOUND_CLASSES and _has_too_few_windings(arguments):
            raise self._refusal(f"{quoted(name)} must have two windings or more.")

        if kind in _WHOLE_CLASSES:
            self._send(f'{command} "{kind}.{name}" {arguments}')
        elif kind == "energymeter":
            self._change_meter(command, list(_meter_settings(arguments)), is_new)
        elif kind in _NAMED_CLASSES and is_new:
            self._send(f'new "{kind}.{name}"')
        if kind == "circuit":
            self._active = ("vsource", "source")
            self.defined["vsource"].add("source")

    def _change_meter(self, command: str, settings: list[str], is_new: bool) -> None:
        """Hold a new meter back until it names its element, for the engine crashes on a meter that has none."""
        name = self._active[1].lower()
        if is_new or name in self._waiting_meters:
            command = "new"
            settings = self._waiting_meters.pop(name, []) + settings
            if not any(setting.startswith(("element=", "like=")) for setting in settings):
                self._waiting_meters[name] = settings
                return
        self._send(f'{command} "energymeter.{name}" {" ".join(settings)}')

    def _edit(self, properties: str) -> None:
        if self._active[0]:
            self._change_object("edit", properties)

    def _set_options(self, arguments: str) -> None:
        """Follow the options that choose an object or a folder, and pass on those that change the circuit."""
        for given in parameters(arguments):
            option = in_full(given.name, self._options)
            if option in ("object", "element"):
                self._select(self._expanded(given))
            elif option in ("class", "type"):
                self._active = (self._expanded(given).lower(), "")
            elif option == "datapath":
                self._change_folder(self._expanded(given))
            elif option == "mode":
                self._send("reset controls")  # as OpenDSS does on every change of mode
            elif option in _PASSED_OPTIONS and self.dss.Basic.NumCircuits():
                self._send(f"set {option}={given.written}")

    def _change_folder(self, name: str) -> None:
        """A folder that is not here is usually one on the author's machine, and the files lie beside the script."""
        folder = located(self._folder, name)
        if folder and folder.is_dir():
            self._folder = folder

    def _script_named(self, name: str) -> Path:
        for spelling in (name, f"{name}.dss"):
            if (path := located(self._folder, spelling)) and path.is_file():
                return path
        raise self._refusal(f"there is no file {quoted(name)}.")

    def _operate_switches(self) -> None:
        """Let the switch controls act, as Solve would. With no load flow, the protection is kept from acting."""
        if not self.defined["swtcontrol"] or self.dss.Solution.ControlMode() < 0:
            return
        protection = []
        for kind in PROTECTION_CLASSES:
            for name in self.defined[kind]:
                self.dss.Circuit.SetActiveElement(f"{kind}.{name}")
                if self.dss.CktElement.Enabled():
                    protection.append(f"{kind}.{name}")
        self._enable(protection, False)
        self.dss.Solution.SampleControlDevices()
        self.dss.CtrlQueue.DoAllQueue()
        self._enable(protection, True)

    def _enable(self, elements: list[str], enabled: bool) -> None:
        for element in elements:
            self.dss.Circuit.SetActiveElement(element)
            self.dss.CktElement.Enabled(enabled)

    def _keep_coordinates(self, command: str, name: str) -> None:
        path = located(self._folder, name)
        if path and path.is_file():
            self._placings.append(f'{command} "{path}"')
        else:
            self.notes.append(f"its file of coordinates, {quoted(name)}, is missing")

    def _place_buses(self) -> None:
        for command in self._placings:
            try:
                self._send(command)
            except InputError:
                self.notes.append("some of its coordinates cannot be read, and are left out")


def _has_too_few_windings(arguments: str) -> bool:
    """Whether these properties ask for fewer than two windings, which can crash the engine."""
    counts = [given.value for given in parameters(arguments) if in_full(given.name, ["windings"])]
    return any(re.fullmatch(r"[01]|-\d+", count) for count in counts)


def _meter_settings(arguments: str) -> Iterator[str]:
    """Those properties of an energy meter that bear on reliability. Its `action` can write files."""
    by_position = {"": "element", "element": "terminal"}
    key = ""
    for given in parameters(arguments):
        key = (in_full(given.name, _METER_PROPERTIES) if given.name else by_position.get(key)) or "action"
        if key != "action":
            yield f"{key}={given.written}"
