"""Measured or simulated data, laid over the design and its mask."""

from .compare import MaskComparison, compare_design, compare_folder, compare_traces
from .reading import Measurements, read_traces, saved_file, trace_warnings
from .terms import Trace

__all__ = [
    "MaskComparison",
    "Measurements",
    "Trace",
    "compare_design",
    "compare_folder",
    "compare_traces",
    "read_traces",
    "saved_file",
    "trace_warnings",
]
