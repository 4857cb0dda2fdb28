"""The web application. Whoever runs it sets `app.state.services` first."""

from importlib.metadata import version
from typing import Any

from fastapi import APIRouter, FastAPI
from fastapi.middleware.gzip import GZipMiddleware

from heartloop.accounts import admin_routes, security_routes
from heartloop.accounts import routes as accounts
from heartloop.alerts import routes as alerts
from heartloop.answers import routes as answers
from heartloop.audit import routes as audit
from heartloop.beat_edits import routes as beat_edits
from heartloop.care import routes as care
from heartloop.cohorts import routes as cohorts
from heartloop.events import routes as events
from heartloop.examinations import routes as examinations
from heartloop.fhir import routes as fhir
from heartloop.idempotency import middleware as idempotency
from heartloop.imports import routes as imports
from heartloop.kit import problems
from heartloop.links import routes as links
from heartloop.live import routes as live
from heartloop.mail import routes as mail
from heartloop.measures import routes as measures
from heartloop.norms import routes as norms
from heartloop.operations import health
from heartloop.patients import routes as patients
from heartloop.privacy import routes as privacy
from heartloop.recordings import amend_routes, batch_routes, upload_routes
from heartloop.recordings import routes as recordings
from heartloop.reports import routes as reports
from heartloop.research import routes as research
from heartloop.reviews import routes as reviews
from heartloop.screening import routes as screening
from heartloop.sharing import link_routes, parcel_routes
from heartloop.studies import routes as studies
from heartloop.translation.middleware import Translating
from heartloop.variability import routes as variability
from heartloop.web import examples, pages
from heartloop.web.middleware import BodyLimit, Envelope
from heartloop.webhooks import routes as webhooks

_SUBJECTS = (
    accounts,
    security_routes,
    links,
    patients,
    care,
    norms,
    events,
    privacy,
    upload_routes,
    batch_routes,
    imports,
    answers,
    recordings,
    amend_routes,
    variability,
    beat_edits,
    examinations,
    studies,
    screening,
    cohorts,
    research,
    reviews,
    reports,
    link_routes,
    parcel_routes,
    alerts,
    live,
    measures,
    admin_routes,
    mail,
    audit,
    webhooks,
    fhir,
)


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        """FastAPI files every response's model under the route's own media type."""
        if self.openapi_schema:
            return self.openapi_schema
        document = super().openapi()
        problem = {problems.MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
        outcome = {problems.FHIR_MEDIA_TYPE: {"schema": {"type": "object"}}}
        repeatable = {"name": idempotency.HEADER, "in": "header", "schema": {"type": "string"}}
        for path, operations in document["paths"].items():
            for method, operation in operations.items():
                operation["responses"]["default"]["content"] = (
                    outcome if "/fhir/" in path else problem
                )
                if method == "post" and idempotency.PATHS.fullmatch(path):
                    operation.setdefault("parameters", []).append(repeatable)
        examples.add_to(document)
        return document


def create_app() -> FastAPI:
    app = _App(
        title="Heartloop",
        version=version("heartloop"),
        summary="Home ECG monitoring. It supports decisions, and is no certified medical device.",
        openapi_url="/api/v1/openapi.json",
        # FastAPI's documentation pages load their scripts from other hosts. Ours is /api-docs/.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        responses={"default": {"model": problems.Problem, "description": "A problem."}},
    )
    api = APIRouter(prefix="/api/v1")
    for subject in _SUBJECTS:
        api.include_router(subject.router)
    app.include_router(api)
    app.include_router(health.router)
    pages.install(app)
    problems.install_handlers(app)
    app.add_middleware(idempotency.Idempotency)
    app.add_middleware(BodyLimit)
    app.add_middleware(Translating)
    app.add_middleware(GZipMiddleware, compresslevel=4)
    app.add_middleware(Envelope)
    return app
