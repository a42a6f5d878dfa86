"""Files for the workshop. Import each writer's module by name: they load heavy libraries.

``step`` and ``mesh`` need CadQuery, ``dxf`` needs ezdxf, and ``drawing`` needs Matplotlib.
"""

from .job import WorkshopJob

__all__ = ["WorkshopJob"]
