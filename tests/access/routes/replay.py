from tests.access.table import AUDITOR, get

EXPORT = ("/cases/<case_id>/export.json", "/api/v1/cases/<case_id>/export/")

ROUTES = [get(AUDITOR, *EXPORT, shows=("replaced price", "portfolio"), journal=True)]
