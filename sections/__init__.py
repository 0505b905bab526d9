"""The EN 10210 and EN 10219 hollow section catalog."""

from sections.geometry import Properties, properties
from sections.names import parse_name
from sections.size import Size
from sections.standard import catalog, standard_sizes, table

__all__ = ["Properties", "Size", "catalog", "parse_name", "properties", "standard_sizes", "table"]
