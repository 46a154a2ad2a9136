"""Audits a printed convergence table by its own numbers, with no solver."""

from replicate.compare.audit.results import Audit, ColumnOrders, Remark, RowOrder
from replicate.compare.audit.study import audit_table

__all__ = ["Audit", "ColumnOrders", "Remark", "RowOrder", "audit_table"]
