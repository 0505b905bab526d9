"""Load multipliers, limit curves, Bree diagrams, load histories and the largest load."""

from catalog_design.studies.largest_load import maximise_load
from catalog_design.studies.study import Study, study_design

__all__ = ["Study", "maximise_load", "study_design"]
