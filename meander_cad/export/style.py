"""The colours and the number formats that the plots and the report share."""

TRANSMISSION, REFLECTION = "#1f5fa8", "#d1651a"


def significant(value: float, digits: int = 3) -> str:
    """The value to so many significant figures."""
    return f"{float(f'{value:.{digits}g}'):g}"


def watts(power_w: float, digits: int = 3) -> str:
    """A power in W, kW or MW, to so many significant figures."""
    scale, unit = (1e6, "MW") if power_w >= 1e6 else (1e3, "kW") if power_w >= 1e3 else (1, "W")
    return f"{significant(power_w / scale, digits)} {unit}"
