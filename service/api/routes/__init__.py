"""One router for each resource."""

from service.api.routes import examples, exports, health, imports, jobs, masks, outputs, page, views

ROUTERS = (
    jobs.router,
    outputs.router,
    exports.router,
    views.router,
    imports.router,
    examples.router,
    masks.router,
    health.router,
    page.router,
)
