"""The small windows: progress, messages and saving."""

import time
from pathlib import Path

import FreeCAD
import FreeCADGui

from .program import Cancelled
from .qt import QtCore, QtWidgets, run_modal

TITLE = "meander-cad"
_PLAIN = QtCore.Qt.TextFormat.PlainText


class ProgressBox(QtWidgets.QMessageBox):
    """Shows a job's steps until it ends. It is modal, so the document cannot change meanwhile.

    A message box is the only window that FreeCAD lets the mouse reach during a recompute.
    """

    def __init__(self, job):
        super().__init__(QtWidgets.QApplication.activeModalWidget() or FreeCADGui.getMainWindow())
        self.setWindowTitle(f"{TITLE}: working")
        self.setTextFormat(_PLAIN)
        self.setText("Starting")
        self._job, self._started = job, time.monotonic()
        # Without the shortcut, FreeCAD keeps this key for itself.
        self.addButton(QtWidgets.QMessageBox.StandardButton.Cancel).setShortcut("Esc")
        grid, busy = self.layout(), QtWidgets.QProgressBar(maximum=0, minimumWidth=420)
        grid.addWidget(busy, grid.rowCount(), 0, 1, grid.columnCount())
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._look)
        self.finished.connect(self._timer.stop)
        self._timer.start(100)

    def _look(self):
        step = ["Starting", *self._job.progress()][-1]
        self.setText(f"{step} ({time.monotonic() - self._started:.0f} s)")
        if not self._job.running():
            self.accept()


class _KeepFocus(QtCore.QObject):
    """The property editor recomputes when it loses the focus, even from inside a recompute."""

    def eventFilter(self, watched, event):
        return event.type() == QtCore.QEvent.Type.FocusOut


def watch(job):
    """Keep the window alive until the job ends. Raises ``Cancelled``."""
    dialog, editor = ProgressBox(job), QtWidgets.QApplication.focusWidget()
    keeper = _KeepFocus(dialog)  # It goes when the dialog does.
    if editor is not None:
        editor.installEventFilter(keeper)
    # A recompute sets the wait cursor.
    QtWidgets.QApplication.setOverrideCursor(QtCore.Qt.CursorShape.ArrowCursor)
    try:
        run_modal(dialog)
    finally:
        QtWidgets.QApplication.restoreOverrideCursor()
        dialog.deleteLater()
    if job.running():
        raise Cancelled("The design was cancelled.")


def show_message(title, text):
    """Show a message without waiting for the user.

    Returns at once. The box takes the focus, so it waits for any recompute to end.
    """
    if any(document.Recomputing for document in FreeCAD.listDocuments().values()):
        QtCore.QTimer.singleShot(100, lambda: show_message(title, text))
        return
    box = QtWidgets.QMessageBox(FreeCADGui.getMainWindow())
    box.setIcon(QtWidgets.QMessageBox.Icon.Warning)
    box.setWindowTitle(TITLE)
    box.setTextFormat(_PLAIN)
    box.setText(f"{title}\n\n{text}")
    box.setAttribute(QtCore.Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def save_text(text, name):
    window = FreeCADGui.getMainWindow()
    path, _ = QtWidgets.QFileDialog.getSaveFileName(window, TITLE, name, "TOML (*.toml)")
    if path:
        try:
            Path(path).write_text(text, encoding="utf-8")
        except OSError as error:
            show_message(f"{path} could not be written.", str(error.strerror))
