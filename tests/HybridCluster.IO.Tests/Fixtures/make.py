"""Writes the .npy, .npz and .xlsx fixtures with NumPy, SciPy and openpyxl.

The duckdb-*.parquet fixtures come from make.sql, and the other Parquet fixtures from Apache Arrow's C++ writer.
"""

import datetime
from pathlib import Path

import numpy as np
import openpyxl
import scipy.sparse as sp

HERE = Path(__file__).parent

dense = np.array([[1, 0, 2, 0], [0, 0, 0, 0], [0, 3, 0, 4], [5, 0, 0, 6]])
for form in ["csr", "csc", "coo", "dia"]:
    sp.save_npz(HERE / f"{form}.npz", sp.csr_matrix(dense.astype(float)).asformat(form))
sp.save_npz(HERE / "bsr.npz", sp.bsr_matrix(dense, blocksize=(2, 2)))
sp.save_npz(HERE / "csr-float32.npz", sp.csr_matrix(dense.astype("f4")), compressed=False)

values = np.array([[1, 2, 3], [4, 5, 100]])
arrays = {}
for code in ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8", "f16"]:
    for order, name in [("<", "little"), (">", "big")]:
        arrays[f"{code}-{name}"] = values.astype(order + code)
arrays["fortran"] = np.asfortranarray(values.astype(float))
arrays["fortran-3d"] = np.asfortranarray(np.arange(12.0).reshape(2, 3, 2))
arrays["bool"] = values > 2
arrays["negative"] = np.array([-1, -128], "i1")
arrays["complex"] = values.astype(complex)
arrays["object"] = np.array(["a", 1], object)
arrays["records"] = np.zeros(2, [("x", "f8"), ("y", "f8")])
np.savez_compressed(HERE / "arrays.npz", **arrays)
np.save(HERE / "names.npy", np.array(["béta", "alpha", "béta"]))
for version in [1, 2, 3]:
    with open(HERE / f"version{version}.npy", "wb") as file:
        np.lib.format.write_array(file, values.astype(float), (version, 0))

book = openpyxl.Workbook()
book.active.title = "Notes"
book.active.append(["Made up for a test"])
sheet = book.create_sheet("People")
sheet.append(["A title"])
sheet.append([])
sheet.append([None, "name", "born", "height", "income"])
sheet.append([None, "Zoë", datetime.date(2001, 2, 3), 1.625, "1.234,5"])
sheet.append([None, "Ann", datetime.date(1999, 12, 31), 1.5e-7, "20,25"])
sheet.append([None, "007", datetime.date(1980, 1, 1), 0.1, 30])
sheet.append([None, "Total", None, 1.72500015, 1284.75])
sheet = book.create_sheet("Faults")
for row in [["blank", "error", "formula"], [1, 1, 1], [None, "#DIV/0!", "=1+1"], [3, 3, 3]]:
    sheet.append(row)
book.save(HERE / "book.xlsx")
