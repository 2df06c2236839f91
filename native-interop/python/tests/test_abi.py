"""The ctypes declarations against hybridcluster.h."""

import ctypes
import re
import subprocess

import pytest

from hybridcluster import _abi

STRUCTS = {
    "hc_iteration": _abi.Iteration,
    "hc_result_info": _abi.ResultInfo,
    "hc_model_info": _abi.ModelInfo,
    "hc_kmeans_options": _abi.KMeansOptions,
    "hc_evidence": _abi.Evidence,
    "hc_divisive_options": _abi.DivisiveOptions,
    "hc_audit_options": _abi.AuditOptions,
    "hc_audit_info": _abi.AuditInfo,
}
NUMBERS = {ctypes.c_int32: "int32_t", ctypes.c_int64: "int64_t", ctypes.c_double: "double", ctypes.c_size_t: "size_t"}
ENUMERATIONS = {
    "METRIC": _abi.METRICS,
    "SCALING": _abi.SCALINGS,
    "SEEDING": _abi.SEEDINGS,
    "REFINEMENT": _abi.REFINEMENTS,
    "EFFORT": _abi.EFFORTS,
    "STRUCTURE": _abi.STRUCTURES,
    "PRESET": _abi.PRESETS,
    "CHOICE": _abi.CHOICES,
    "SPLIT": _abi.SPLITS,
    "START": _abi.STARTS,
    "STOP": _abi.STOPS,
    "BOUND": _abi.BOUNDS,
    "LEVEL": _abi.LEVELS,
}


@pytest.fixture
def header(root):
    return root / "native-interop/include/hybridcluster.h"


def test_every_field_has_the_place_and_type_that_c_gives_it(header, compiler):
    facts = []
    for name, struct in STRUCTS.items():
        for field, kind in struct._fields_:
            facts.append(f"offsetof({name}, {field}) == {getattr(struct, field).offset}")
            facts.append(f"sizeof((({name}*)0)->{field}) == {ctypes.sizeof(kind)}")
            if kind in NUMBERS:
                facts.append(f"_Generic((({name}*)0)->{field}, {NUMBERS[kind]}: 1, default: 0)")
        facts.append(f"sizeof({name}) == {ctypes.sizeof(struct)}")
    program = "".join(f'_Static_assert({fact}, "{fact}");\n' for fact in facts)
    command = [compiler, "-std=c11", "-fsyntax-only", "-include", header, "-x", "c", "-"]
    done = subprocess.run(command, input=program, text=True, capture_output=True)
    assert done.returncode == 0, done.stderr


def test_every_function_has_the_parameters_of_its_prototype(header):
    prototypes = dict(re.findall(r"HC_API hc_status (\w+)\((.*?)\);", header.read_text(), re.S))
    letters = {"int32_t": "i", "int64_t": "l", "size_t": "z"}
    for name, declared in _abi.STATUS_FUNCTIONS.items():
        parameters = prototypes[name].split(",")
        assert declared == "".join("p" if "*" in one else letters[one.split()[0]] for one in parameters), name


@pytest.mark.parametrize("prefix", ENUMERATIONS)
def test_every_constant_has_a_name_at_its_number(header, prefix):
    constants = re.findall(rf"HC_{prefix}_(?!REASON)(\w+) = (\d+)", header.read_text())
    names = ENUMERATIONS[prefix]
    assert len(constants) == len(names)
    for constant, number in constants:
        # The tool's names are the header's, or a part of them.
        assert re.sub("[-_]", "", names[int(number)].replace("++", "plusplus")) in constant.replace("_", "").lower()
