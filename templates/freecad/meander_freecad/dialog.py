"""The dialog that starts a filter, from a file or from a typed requirement."""

import FreeCADGui

from . import objects
from .program import SETTINGS, Cancelled, MeanderError
from .qt import QtCore, QtWidgets
from .windows import TITLE

# Each property in the form, with its label and the example that it opens with.
_FORM = (
    ("Kind", "Kind", "lowpass"),
    ("Waveguide", "Waveguide", "WR75"),
    ("PassbandFrom", "Pass-band from (GHz)", "10.7"),
    ("PassbandTo", "Pass-band to (GHz)", "11.7"),
    ("ReturnLoss", "Return loss (dB)", "20"),
    ("Stopbands", "Stop-bands, one a line", "13.75 to 14.5 GHz, 60 dB"),
    ("Material", "Material", "aluminium"),
    ("CutterRadius", "Cutter radius (mm)", ""),
    ("MinGap", "Narrowest gap (mm)", ""),
    ("MinWall", "Thinnest wall (mm)", ""),
    ("FixedWidth", "Filter's width (mm)", ""),
)


class FilterDialog(QtWidgets.QDialog):
    """Asks for a file or a requirement. It stays open until a part has been inserted."""

    def __init__(self):
        super().__init__(FreeCADGui.getMainWindow())
        self.setWindowTitle(f"{TITLE}: new filter")
        self.setMinimumWidth(480)
        self.requirement = None
        self.fields = {}
        self.tabs = QtWidgets.QTabWidget()
        self.tabs.addTab(self._form_page(), "Type a requirement")
        self.tabs.addTab(self._file_page(), "Spec or saved design")
        self.error = QtWidgets.QLabel(wordWrap=True)
        self.error.setTextFormat(QtCore.Qt.TextFormat.PlainText)
        self.error.setStyleSheet("color: #7a1710; background: #fde7e5; padding: 6px")
        self.error.hide()
        standard = QtWidgets.QDialogButtonBox.StandardButton
        buttons = QtWidgets.QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.button(standard.Ok).setText("Insert")
        buttons.accepted.connect(self.insert)
        buttons.rejected.connect(self.reject)
        layout = QtWidgets.QVBoxLayout(self)
        for widget in (self.tabs, self.error, buttons):
            layout.addWidget(widget)

    def insert(self):
        self.error.hide()
        try:
            if self.tabs.currentIndex() == 0:
                changes = {name: _value(field) for name, field in self.fields.items()}
                self.requirement = objects.insert(changes=changes)
            else:
                file = self.file.text().strip().strip('"')
                if not file:
                    raise MeanderError("Choose a file first.")
                self.requirement = objects.insert(file)
        except Cancelled:
            return
        except MeanderError as error:
            self.error.setText(str(error))
            self.error.show()
            self.adjustSize()
        else:
            self.accept()

    def _form_page(self):
        page = QtWidgets.QWidget()
        form = QtWidgets.QFormLayout(page)
        properties = {p["name"]: p for p in SETTINGS["properties"]}
        for name, label, example in _FORM:
            self.fields[name] = _field(properties[name], example)
            form.addRow(label, self.fields[name])
        return page

    def _file_page(self):
        page, row = QtWidgets.QWidget(), QtWidgets.QHBoxLayout()
        self.file, browse = QtWidgets.QLineEdit(), QtWidgets.QPushButton("Browse...")
        browse.setAutoDefault(False)
        browse.clicked.connect(self._browse)
        row.addWidget(self.file)
        row.addWidget(browse)
        layout = QtWidgets.QVBoxLayout(page)
        text = (
            "A spec is designed. A design.toml, or any file with [dimensions], is built as it is."
        )
        layout.addWidget(QtWidgets.QLabel(text, wordWrap=True))
        layout.addLayout(row)
        layout.addStretch()
        return page

    def _browse(self):
        kinds = "TOML (*.toml);;All files (*)"
        path, _ = QtWidgets.QFileDialog.getOpenFileName(self, TITLE, self.file.text(), kinds)
        if path:
            self.file.setText(path)


def _field(described, example):
    """The widget that edits one property.

    Numbers are typed as text, so that they keep every digit and may carry a unit.
    """
    if described["choices"]:
        field = QtWidgets.QComboBox()
        field.addItems(described["choices"])
        field.setCurrentText(example)
    elif described["type"] == "StringList":
        field = QtWidgets.QPlainTextEdit(example, tabChangesFocus=True)
        field.setFixedHeight(4 * field.fontMetrics().height())
    else:
        field = QtWidgets.QLineEdit(example, placeholderText="" if example else "chosen for you")
    return field


def _value(field):
    if isinstance(field, QtWidgets.QComboBox):
        return field.currentText()
    if isinstance(field, QtWidgets.QPlainTextEdit):
        return field.toPlainText().splitlines()
    return field.text().strip()
