from django.urls import path

from losses.api import allocations as allocations_api
from losses.api import calls as calls_api
from losses.api import foresight as foresight_api
from losses.api import recoveries as recoveries_api
from losses.api import rules as rules_api
from losses.api import statements as statements_api
from losses.pages import allocations, calls, foresight, recoveries, rules, statements
from losses.replay import views as replay

ALLOCATION = "allocations/<id:allocation_id>/"
CASE = "cases/<id:case_id>/"
INPUTS = CASE + "rulebook/<str:rows>/"
RECOVERY = "recoveries/<id:recovery_id>/"
SERVICE = "rulebooks/services/<id:service_id>/"
STATEMENT = "statements/<id:statement_id>/"

page_routes = [
    path(CASE + "allocate/", allocations.start, name="allocation-start"),
    path("allocation-jobs/<id:job_id>/retry/", allocations.retry, name="job-retry"),
    path(ALLOCATION, allocations.allocation, name="allocation"),
    path(ALLOCATION + "lines/", allocations.lines, name="allocation-lines"),
    path(ALLOCATION + "input.json", allocations.input_file, name="allocation-input"),
    path(ALLOCATION + "final/", allocations.make_final, name="allocation-final"),
    path("statements/", statements.statements, name="statements"),
    path(STATEMENT, statements.statement, name="statement"),
    path("downloads/" + STATEMENT, statements.file, name="statement-file"),
    path(CASE + "what-if/", foresight.what_if, name="what-if"),
    path("lots/<id:lot_id>/at-stake/", foresight.stake, name="lot-at-stake"),
    path(CASE + "calls/", calls.overview, name="calls"),
    path(CASE + "calls/new/", calls.make, name="calls-make"),
    path("calls/<id:call_id>/payment/", calls.pay, name="call-pay"),
    path(CASE + "recoveries/", recoveries.overview, name="recoveries"),
    path(CASE + "recoveries/new/", recoveries.record, name="recovery-record"),
    path(RECOVERY, recoveries.recovery, name="recovery"),
    path("rulebooks/", rules.rulebooks, name="rulebooks"),
    path(SERVICE, rules.choose_for_service, name="service-rules"),
    path(CASE + "rulebook/", rules.case_rules, name="case-rules"),
    path(CASE + "rulebook/change/", rules.choose_for_case, name="case-rules-change"),
    path(CASE + "rulebook/figures/", rules.enter_figures, name="case-inputs"),
    path(INPUTS + "<id:row_id>/", rules.enter_row, name="inputs-row"),
    path(INPUTS + "inputs.<table:extension>", rules.template, name="inputs-file"),
    path(CASE + "export.json", replay.export, name="case-export"),
]

api_routes = [
    path("lots/<id:lot_id>/reach/", allocations_api.Reach.as_view()),
    path(CASE + "allocation-jobs/", allocations_api.Jobs.as_view()),
    path("allocation-jobs/<id:job_id>/retry/", allocations_api.Retry.as_view()),
    path(ALLOCATION, allocations_api.OneAllocation.as_view()),
    path(ALLOCATION + "lines/", allocations_api.Lines.as_view()),
    path(ALLOCATION + "input/", allocations_api.Input.as_view()),
    path(ALLOCATION + "finality/", allocations_api.MakeFinal.as_view()),
    path("statements/", statements_api.Statements.as_view()),
    path(STATEMENT, statements_api.OneStatement.as_view()),
    path("downloads/" + STATEMENT, statements_api.StatementFile.as_view()),
    path(CASE + "what-if/", foresight_api.Suppose.as_view()),
    path("lots/<id:lot_id>/at-stake/", foresight_api.Stake.as_view()),
    path("calls/", calls_api.Balances.as_view()),
    path(CASE + "calls/", calls_api.MakeCalls.as_view()),
    path("calls/<id:call_id>/payments/", calls_api.Payments.as_view()),
    path(CASE + "recoveries/", recoveries_api.Recoveries.as_view()),
    path(RECOVERY, recoveries_api.OneRecovery.as_view()),
    path("rulebooks/", rules_api.Rulebooks.as_view()),
    path(SERVICE, rules_api.OfService.as_view()),
    path(CASE + "rulebook/", rules_api.OfCase.as_view()),
    path(CASE + "rulebook/inputs/", rules_api.Inputs.as_view()),
    path(INPUTS + "upload/", rules_api.Upload.as_view()),
    path(INPUTS + "inputs.<table:extension>", rules_api.Template.as_view()),
    path(CASE + "export/", replay.Export.as_view()),
]
