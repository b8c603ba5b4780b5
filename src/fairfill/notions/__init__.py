"""The notions of fairness and efficiency. Each is one object, and together they judge every answer."""

from fairfill.notions.appraised import APPRAISED_EF, APPRAISED_EF1
from fairfill.notions.case import Case
from fairfill.notions.envy import EF, EF1, EFM, EFX, Envy
from fairfill.notions.feasible_envy import FEF, FEF1
from fairfill.notions.maximin import MAXIMIN, MMS, share_floors
from fairfill.notions.notion import Breach, Condition, Floor, Notion, Outlook
from fairfill.notions.pareto import PARETO, PO, PO_REST
from fairfill.notions.proportional import PROP, PROP1
from fairfill.notions.requirement import NOTIONS, parse_requirement, spell_requirement

__all__ = [
    "APPRAISED_EF",
    "APPRAISED_EF1",
    "EF",
    "EF1",
    "EFM",
    "EFX",
    "FEF",
    "FEF1",
    "MAXIMIN",
    "MMS",
    "NOTIONS",
    "PARETO",
    "PO",
    "PO_REST",
    "PROP",
    "PROP1",
    "Breach",
    "Case",
    "Condition",
    "Envy",
    "Floor",
    "Notion",
    "Outlook",
    "parse_requirement",
    "share_floors",
    "spell_requirement",
]
